#pragma once

#include "serial/session/poller.h"
#include "serial/session/recorder.h"
#include "serial/session/thermal_supervisor.h"

namespace spinneret::serial {

/// Starts a job, and ends it in each of the ways that a job can end.
class JobControl {
public:
    /// All must outlive it.
    struct Parts {
        const SessionSettings& settings;
        const Firmware& firmware;
        const LocalActivity& activity;
        Link& link;
        Sequencer& sequencer;
        Streamer& streamer;
        Prompts& prompts;
        Poller& poller;
        Reporter& reporter;
        ThermalSupervisor& thermal;
        Recorder& recorder;
    };

    explicit JobControl(const Parts& parts) : parts_(parts) {}

    const Parts& parts() const {
        return parts_;
    }

    void start(std::int64_t id, std::shared_ptr<SeekableSource> source,
               std::optional<Recovery> recovery);

    /// A person has moved the filament, so a recovery must not make up for a retraction.
    void forgetRetraction();

    /// Takes up a job that an earlier process was running. If that cannot be done, ends it.
    void takeOver(std::int64_t job, std::shared_ptr<SeekableSource> source);

    /// Takes the checkpoints of a job's start and end.
    void reach(Step::Kind checkpoint, Time now);

    /// Ends the job or gives up a held part, with the heaters off and the nozzle away from it.
    void stop(JobOutcome outcome, const std::string& reason, Time now);

    /// Raises an alarm, and stops the job as failed.
    void fail(AlarmKind kind, const std::string& reason, Time now);

    /// Fails the job on a printer that may not hear us.
    void failUnreachable(const std::string& reason);

    /// Leaves the part for a person to decide on. Greet the printer afresh, if its port is open.
    void interrupt(const std::string& reason);

    /// The firmware has stopped, or has been told to.
    void halt(const std::string& cause);

    /// Sends M112, or keeps the print from going on if that cannot be done.
    void emergencyStop();

    /// If the heaters are still to go off, tells the printer unchecked.
    void sendHeatersOffUnchecked();

    /// The job has made its last move, and may have cut the board's power since.
    bool hasMotionEnded() const;

    /// The last job ended in an M0, which can be broken off without anything moving.
    bool endedInStop() const {
        return endedInStop_;
    }

private:
    void end(JobOutcome outcome, const std::string& reason);

    Parts parts_;
    bool endedInStop_ = false;
};

}  // namespace spinneret::serial
