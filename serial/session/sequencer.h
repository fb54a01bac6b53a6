#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/gcode/layers.h"
#include "serial/firmware/commands.h"
#include "serial/firmware/firmware.h"
#include "serial/session/job_feed.h"
#include "serial/session/send_state.h"
#include "serial/session/settings.h"

namespace spinneret::serial {

/// Where a job that was interrupted is to go on.
struct Recovery {
    gcode::Bookmark bookmark;
    /// The height at which the nozzle stands now.
    double nozzleZ = 0;
    /// How far the filament is pulled back. The driver fills it in.
    double retracted = 0;
};

/// Decides what a printer is sent next: the job's lines, and the commands that go around them for
/// a start, a pause and an end. It follows all that it hands out with an interpreter.
class Sequencer {
public:
    struct Next {
        /// Command, or a checkpoint.
        Step::Kind kind = Step::Kind::Command;
        std::string command;
        gcode::Effect effect;
        Blocker blocker = Blocker::Nothing;
        bool fromJob = false;
        /// A G0 or G1 of the job, which is all that may be sent ahead.
        bool plainMove = false;
    };

    /// How the nozzle stands when the job is paused.
    enum class Nozzle {
        Hot,
        /// It has lost its target, which a resume sets again whatever has been reported.
        Off,
        /// It is also too cold to retract.
        Cold,
    };

    /// Both must outlive the sequencer.
    Sequencer(const SessionSettings& settings, const Firmware& firmware)
        : settings_(settings), firmware_(firmware), feed_(sendState_, settings.machine) {}

    // The feed holds a reference to the agenda.
    Sequencer(const Sequencer&) = delete;
    Sequencer& operator=(const Sequencer&) = delete;
    ~Sequencer() = default;

    const SendState& sendState() const {
        return sendState_;
    }

    const std::optional<JobPlace>& job() const {
        return sendState_.job;
    }

    const gcode::MachineState& machine() const {
        return sendState_.machine;
    }

    /// The state once the queue has been sent.
    gcode::MachineState machineAfterQueue() const;

    ActiveOutputs& activeOutputs() {
        return sendState_.activeOutputs;
    }

    JobFeed& feed() {
        return feed_;
    }

    /// Follows commands from now on as this firmware runs them, with these heaters.
    void fitTo(const Temperatures& temperatures);

    // A job's life.

    void startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                  const std::optional<Recovery>& recovery);

    /// Whether the job waits for the printer to say that it is not printing from its card.
    bool isBeforeStart() const;

    /// Goes on where another process left off. `source` may be null if the job is to end at once.
    void restore(SendState sendState, std::shared_ptr<SeekableSource> source);

    /// Holds the job, once what is queued has been sent. A firmware that has paused by itself has
    /// parked already.
    void pause(bool park, Nozzle nozzle = Nozzle::Hot);
    /// The same, but what is queued waits for the resume.
    void pauseAtOnce(bool park, Nozzle nozzle = Nozzle::Hot);
    /// Heaters that `reported` shows off or cold are brought back, whoever has turned them off.
    void resume(const Temperatures& reported);

    bool isSuspended() const {
        return sendState_.job && sendState_.job->suspension;
    }

    /// For a pause of the firmware's own. Its end restores the heat as `reported` shows the need.
    void suspend();
    void askToResume(const Temperatures& reported);
    void endSuspension();
    void reheatFirst(const Temperatures& reported);

    /// Notes whether the job has made its last move, before a command that may cut the power.
    void expectPowerCut();

    /// Ends a job whose last move has been made. Whoever has paused it may be reaching for the
    /// part, so then it stays on the bed.
    void eject();

    /// Forgets the job. What is queued stays.
    void dropJob();

    /// For a printer about which nothing is known any more.
    void reset();

    // The queue.

    void enqueue(const Script& script);
    void enqueueCheckpoint(Step::Kind kind);
    void sendFirst(const Script& script);
    void sendFirst(Step step);
    void clearQueue();

    /// Holds the motors and arms the shutdown, for as long as a part is on the bed.
    Script guard();

    /// Takes over from a release that armed the shutdown on any firmware.
    void replaceGuard();

    /// Whether a command of the host's own may go first now, without splitting a script.
    bool isBetweenSteps() const;

    /// The firmware does not know the command last sent, so that did nothing.
    void retract(const gcode::Command& unknown);

    /// Null if there is nothing to send. Throws if the job's file cannot be read.
    const Next* peek(bool jobMayGo);

    /// The last peek() gave nothing only because it had skipped enough lines for one turn.
    bool isSkipping() const {
        return skipping_;
    }

    /// What peek() gave has been sent. A checkpoint stays at the front until it is taken.
    void commit();

    /// Call when all that was sent has been confirmed. Gives the checkpoint that this reaches.
    std::optional<Step> takeCheckpoint();

    /// The marker of a checkpoint may have been lost, and is to be sent again.
    void repeatCheckpoint() {
        confirming_ = false;
    }

    /// The heater for which the queue waits, until endPreheat().
    std::optional<gcode::HeatRequest> preheat() const;
    void endPreheat();

private:
    void enqueueRecovery(const Recovery& recovery);
    void finishSending();
    void enqueueEnd(Step::Kind checkpoint);
    std::vector<Step> preview(const std::string& command, bool fromJob, bool mayExpand);
    const Next* peekQueue();

    const SessionSettings& settings_;
    const Firmware& firmware_;
    SendState sendState_;
    JobFeed feed_;
    Next next_;
    gcode::Interpreter afterNext_;
    bool nextIsQueued_ = false;
    bool skipping_ = false;
    /// The marker of the checkpoint at the front is on its way.
    bool confirming_ = false;
};

}  // namespace spinneret::serial
