#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/gcode/layers.h"
#include "serial/session/heat_offsets.h"
#include "serial/session/settings.h"
#include "serial/session/snapshot.h"

namespace spinneret::serial {

/// Where a job that was interrupted is to go on.
struct Recovery {
    gcode::Bookmark bookmark;
    /// The height at which the nozzle stands now.
    double nozzleZ = 0;
};

/// For each object that is not to be printed, the line of its last plastic. Some slicers never
/// close a label, and the end code must run all the same.
using CancelledObjects = std::map<gcode::ObjectKey, std::uint64_t>;

/// What a command can block on, for as long as it takes.
enum class Blocker { Nothing, Heat, Person };

Blocker blockerOf(const gcode::Command& command, const gcode::Effect& effect);

/// Decides what a printer is sent next: the job's lines, and the commands that go around them for
/// a start, a pause, a cancel and an end. It follows all that it hands out with an interpreter.
class Sequencer {
public:
    struct Next {
        Step::Kind kind = Step::Kind::Command;
        std::string command;
        gcode::Effect effect;
        Blocker blocker = Blocker::Nothing;
        bool fromJob = false;
        /// A G0 or G1 of the job, which is all that may be sent ahead.
        bool plainMove = false;
    };

    /// `settings` must outlive the sequencer.
    explicit Sequencer(const DriverSettings& settings) : settings_(settings) {}

    const Agenda& agenda() const {
        return agenda_;
    }

    const std::optional<JobPlace>& job() const {
        return agenda_.job;
    }

    const gcode::MachineState& machine() const {
        return agenda_.machine;
    }

    /// The state once the queue has been sent.
    gcode::MachineState machineAfterQueue() const;

    void startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                  const std::optional<Recovery>& recovery);

    /// Goes on where another process left off. `source` may be null if the job is to end at once.
    void restore(Agenda agenda, std::shared_ptr<SeekableSource> source);

    /// Holds from the next line on, until the job is dropped. It is not in the agenda, so it must
    /// be told again after a restore.
    void cancelObjects(CancelledObjects objects) {
        cancelled_ = std::move(objects);
    }

    void shiftHeat(HeatOffsets offsets) {
        offsets_ = std::move(offsets);
    }

    /// Without it, the commands that arm the inactivity shutdown are left out.
    void useShutdown(bool use) {
        usesShutdown_ = use;
    }

    /// Holds the job. A firmware that has paused by itself has parked already.
    void pause(bool park);
    void resume();

    /// Ends a job whose last move has been made. Whoever has paused it may be reaching for the
    /// part, so then it stays on the bed.
    void eject();

    /// Forgets the job. What is queued stays.
    void dropJob();

    /// For a printer about which nothing is known any more.
    void reset();

    void clearQueue() {
        agenda_.queue.clear();
    }

    void enqueue(const Script& script);
    void enqueueCheckpoint(Step::Kind kind);

    /// Whether a command of the host's own may go first now, without splitting a script.
    bool isBetweenSteps() const;
    void sendFirst(Step step);

    /// The firmware does not know the command last sent, so that did nothing.
    void retract(const gcode::Command& unknown);

    /// Null if there is nothing to send. Throws if the job's file cannot be read.
    const Next* peek(bool jobMayGo);

    /// The last peek() gave nothing only because it had skipped enough lines for one turn.
    bool isSkipping() const {
        return skipping_;
    }

    /// What peek() gave has been sent.
    void commit();

    /// The checkpoint that peek() gave has been reached. Until then it stays at the front.
    void passCheckpoint() {
        agenda_.queue.pop_front();
    }

private:
    void open(std::shared_ptr<SeekableSource> source);
    void readJobLine();
    void takeHostCommand(std::string_view line);
    bool isCancelled() const;
    void passJobLine();
    void finishSending();
    void enqueueEnd(Step::Kind checkpoint);
    void preview(const std::string& command);
    bool needsQueue() const;
    const Next* peekQueue();

    const DriverSettings& settings_;
    Agenda agenda_;
    std::shared_ptr<SeekableSource> source_;
    std::optional<gcode::LineReader> reader_;
    /// The job's next command, once it has been read and until it is sent.
    std::string jobLine_;
    CancelledObjects cancelled_;
    HeatOffsets offsets_;
    bool skipping_ = false;
    bool usesShutdown_ = false;
    Next next_;
    gcode::Interpreter afterNext_;
};

}  // namespace spinneret::serial
