#pragma once

#include "serial/session/reporter.h"

namespace spinneret::serial {

/// Pauses a job that is being spoilt, and raises an alarm: when the firmware says so, or before it
/// would extrude through a nozzle that something other than the job has let go cold.
class PrintFaultWatch {
public:
    /// All must outlive it.
    PrintFaultWatch(const HeatWatch& heat, const Sequencer& sequencer, const Streamer& streamer,
                    Prompts& prompts, Reporter& reporter)
        : heat_(heat),
          sequencer_(sequencer),
          streamer_(streamer),
          prompts_(prompts),
          reporter_(reporter) {}

    /// `answered` is the newest command that was sent.
    void read(const Reply& reply, std::string_view answered);

    /// Call after each reading.
    void noteReading();

    /// Returns false, with the job paused, if `next` would be spoilt.
    bool admit(const Sequencer::Next& next);

private:
    bool spoils(Trouble trouble, std::string_view answered) const;
    void pauseForMessage(std::string_view message, Sequencer::Nozzle nozzle);
    bool admitsByHeat();
    double ownTarget() const;
    bool hasAwaitedHeat() const;

    const HeatWatch& heat_;
    const Sequencer& sequencer_;
    const Streamer& streamer_;
    Prompts& prompts_;
    Reporter& reporter_;
    /// What the firmware has said of an endstop. It matters only if more plastic follows.
    std::string endstopHit_;
    /// Some firmware gives 0 for every target.
    bool reportsTargets_ = false;
    /// The target of the job's own that the nozzle has last been seen at.
    double reachedTarget_ = 0;
    /// Something has turned the nozzle down, and it has not been back at the job's target since.
    bool turnedDown_ = false;
    /// In a row, with the nozzle off, or cold after it was turned down.
    int coldReadings_ = 0;
};

}  // namespace spinneret::serial
