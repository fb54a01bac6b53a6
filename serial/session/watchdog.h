#pragma once

#include "serial/session/job_control.h"

namespace spinneret::serial {

/// Notices when contact with the printer is lost, and ends the job accordingly. Each call that
/// returns true wants the printer greeted afresh.
class Watchdog {
public:
    /// The parts must outlive it.
    Watchdog(const JobControl::Parts& parts, HeatWatch& heat, JobControl& jobs)
        : parts_(parts), heat_(heat), jobs_(jobs) {}

    /// The printer has been out of reach for too long for its job to go on.
    bool watchGap(Time now);

    /// The same, and for a line count that is lost, silence, and temperatures that have stopped.
    bool watch(Time now);

    Time deadline() const;

private:
    void handleFault(const ChannelFault& fault);
    void handleSilence(Time now);
    Time gapDeadline() const;
    Time silenceDeadline() const;
    Time blindnessDeadline() const;
    bool isOurHeatOn() const;

    JobControl::Parts parts_;
    HeatWatch& heat_;
    JobControl& jobs_;
    /// When the firmware last held the job, and so owed no temperatures.
    Time lastHeld_;
};

}  // namespace spinneret::serial
