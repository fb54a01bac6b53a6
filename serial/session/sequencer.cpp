#include "serial/session/sequencer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.h"
#include "serial/firmware/scripts.h"
#include "serial/protocol/framing.h"

namespace spinneret::serial {
namespace {

/// Nothing ends a G4 early, so a longer one is sent a second at a time and can be cancelled.
constexpr double kLongestDwell = 30;
/// All ports share a thread, which a large cancelled object must not hold for long.
constexpr int kLinesPerTurn = 2000;

}  // namespace

Blocker blockerOf(const gcode::Command& command, const gcode::Effect& effect) {
    if (effect.heat && effect.heat->waits) {
        return Blocker::Heat;
    }
    const bool pauses =
        command.is('M', 0) || command.is('M', 1) || command.is('M', 600) || command.is('M', 601);
    // Prusa's Tx and T? ask which filament to load.
    return pauses || command.is('T', -1) ? Blocker::Person : Blocker::Nothing;
}

gcode::MachineState Sequencer::machineAfterQueue() const {
    gcode::Interpreter ahead(agenda_.machine);
    for (const Step& step : agenda_.queue) {
        ahead.run(gcode::Command(step.command));
    }
    return ahead.state();
}

void Sequencer::startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                         const std::optional<Recovery>& recovery) {
    // The last part has left the bed, and the head may have been moved by hand.
    agenda_.machine.highestPlastic = 0;
    agenda_.machine.located = {};
    agenda_.machine.retracted = {};
    agenda_.machine.lastRetraction = 0;
    agenda_.machine.usesFirmwareRetraction = false;
    agenda_.job = JobPlace{id};
    enqueue(guardScript());
    if (recovery) {
        const gcode::Bookmark& bookmark = recovery->bookmark;
        // The declared height takes the place of the machine's own, which is lost.
        agenda_.machine.position.z = recovery->nozzleZ;
        agenda_.machine.shift = {};
        agenda_.machine.highestPlastic = std::max(bookmark.state.highestPlastic, recovery->nozzleZ);
        agenda_.job->position = bookmark.position;
        agenda_.job->labels = bookmark.labels;
        enqueue(recoveryScript(bookmark.state, machineAfterQueue(), recovery->nozzleZ,
                               settings_.machine));
    } else {
        enqueue(settings_.script(Occasion::Start));
    }
    open(std::move(source));
}

void Sequencer::restore(Agenda agenda, std::shared_ptr<SeekableSource> source) {
    agenda_ = std::move(agenda);
    if (source) {
        open(std::move(source));
    }
}

void Sequencer::pause(bool park) {
    if (!agenda_.job || agenda_.job->pausedAt) {
        return;
    }
    JobPlace& job = *agenda_.job;
    job.pausedAt = machineAfterQueue();
    job.parked = park && !job.allSent;
    if (job.parked) {
        enqueue(parkScript(*job.pausedAt, settings_.machine));
        enqueue(settings_.script(Occasion::Pause));
    }
}

void Sequencer::resume() {
    if (!agenda_.job || !agenda_.job->pausedAt) {
        return;
    }
    const gcode::MachineState wanted = *std::exchange(agenda_.job->pausedAt, std::nullopt);
    if (agenda_.job->allSent) {
        return;
    }
    // Heat comes first, so that the printer's own script may purge.
    enqueue(reheatScript(wanted, machineAfterQueue()));
    if (agenda_.job->parked) {
        enqueue(settings_.script(Occasion::Resume));
        enqueue(returnScript(wanted, machineAfterQueue(), settings_.machine));
    }
}

void Sequencer::eject() {
    if (agenda_.job && !agenda_.job->pausedAt) {
        enqueue(settings_.script(Occasion::Eject));
        enqueueEnd(Step::Kind::JobEjected);
    } else {
        enqueueEnd(Step::Kind::JobFinished);
    }
}

void Sequencer::dropJob() {
    agenda_.job.reset();
    reader_.reset();
    source_.reset();
    jobLine_.clear();
    cancelled_.clear();
}

void Sequencer::reset() {
    dropJob();
    agenda_ = {};
}

void Sequencer::enqueue(const Script& script) {
    for (const std::string& command : script) {
        agenda_.queue.push_back({Step::Kind::Command, command});
    }
}

void Sequencer::enqueueCheckpoint(Step::Kind kind) {
    agenda_.queue.push_back({kind});
}

bool Sequencer::isBetweenSteps() const {
    return agenda_.queue.empty() || agenda_.queue.front().kind == Step::Kind::Dwell;
}

void Sequencer::sendFirst(Step step) {
    agenda_.queue.push_front(std::move(step));
}

void Sequencer::retract(const gcode::Command& unknown) {
    if (unknown.is('G', 20)) {
        agenda_.machine.inches = false;
    } else if (unknown.is('M', 149)) {
        agenda_.machine.temperatureUnit = 'C';
    }
}

const Sequencer::Next* Sequencer::peek(bool jobMayGo) {
    const auto streaming = [&] {
        return jobMayGo && agenda_.job && !agenda_.job->pausedAt && !agenda_.job->allSent &&
               agenda_.queue.empty();
    };
    for (int lines = 0; streaming() && jobLine_.empty() && lines < kLinesPerTurn; ++lines) {
        readJobLine();
    }
    skipping_ = streaming() && jobLine_.empty();
    if (!streaming() || skipping_) {
        return peekQueue();
    }
    preview(jobLine_);
    if (needsQueue()) {
        enqueue({jobLine_});
        passJobLine();
        return peekQueue();
    }
    next_.fromJob = true;
    return &next_;
}

void Sequencer::commit() {
    agenda_.machine = afterNext_.state();
    if (next_.fromJob) {
        passJobLine();
    } else {
        agenda_.queue.pop_front();
    }
}

void Sequencer::open(std::shared_ptr<SeekableSource> source) {
    source_ = std::move(source);
    reader_.reset();
    jobLine_.clear();
}

/// Leaves the line in `jobLine_` if it is to be sent as it is.
void Sequencer::readJobLine() {
    JobPlace& job = *agenda_.job;
    if (!reader_) {
        source_->seek(job.position.offset);
        reader_.emplace(*source_, job.position);
    }
    const auto line = reader_->next();
    if (!line) {
        finishSending();
        return;
    }
    const gcode::LineKind kind = gcode::cleanLine(*line, jobLine_);
    if (kind == gcode::LineKind::TooLong) {
        throw InputError(fmt::format("line {} is too long for Marlin", reader_->lineNumber()));
    }
    const bool isCommand = kind == gcode::LineKind::Command;
    job.labels.take(isCommand ? gcode::readCommandLabel(jobLine_) : gcode::readLabel(*line));
    offsets_.apply(jobLine_, agenda_.machine, settings_.machine);
    if (kind == gcode::LineKind::Host) {
        takeHostCommand(*line);
    } else if (isCommand && (job.detour || isCancelled())) {
        enqueue(reroute(job.detour, agenda_.machine, jobLine_, isCancelled()));
        passJobLine();
    }
}

/// `@resume` does nothing, because a paused job never reaches it.
void Sequencer::takeHostCommand(std::string_view line) {
    const gcode::HostCommand command = gcode::readHostCommand(line);
    if (command == gcode::HostCommand::Pause) {
        enqueueCheckpoint(Step::Kind::PauseAsked);
    } else if (command == gcode::HostCommand::Cancel) {
        enqueueCheckpoint(Step::Kind::CancelAsked);
    }
    passJobLine();
}

bool Sequencer::isCancelled() const {
    const gcode::Labels& labels = agenda_.job->labels;
    return std::ranges::any_of(std::array{labels.numbered, labels.commented}, [&](auto key) {
        const auto found = cancelled_.find(key);
        return found != cancelled_.end() && labels.isIn(key) &&
               reader_->lineNumber() <= found->second;
    });
}

void Sequencer::passJobLine() {
    agenda_.job->position = reader_->position();
    jobLine_.clear();
}

void Sequencer::finishSending() {
    agenda_.job->allSent = true;
    if (const auto detour = std::exchange(agenda_.job->detour, std::nullopt)) {
        enqueue(standOffScript(detour->wanted, agenda_.machine));
    }
    enqueue(settings_.script(Occasion::End));
    if (settings_.script(Occasion::Eject).empty()) {
        enqueueEnd(Step::Kind::JobFinished);
    } else {
        enqueue({"M400"});
        enqueueCheckpoint(Step::Kind::EjectionDue);
    }
}

void Sequencer::enqueueEnd(Step::Kind checkpoint) {
    // An `ok` means that a move is planned. Only M400's means that it has ended.
    enqueue({"M400"});
    enqueue(unguardScript());
    enqueueCheckpoint(checkpoint);
}

void Sequencer::preview(const std::string& command) {
    next_.kind = Step::Kind::Command;
    next_.command = command;
    defuseEcho(next_.command);
    const gcode::Command parsed(next_.command);
    afterNext_ = gcode::Interpreter(agenda_.machine);
    next_.effect = afterNext_.run(parsed);
    next_.blocker = blockerOf(parsed, next_.effect);
    next_.plainMove = parsed.is('G', 0) || parsed.is('G', 1);
    next_.fromJob = false;
}

/// Whether the previewed command is sent as several.
bool Sequencer::needsQueue() const {
    const bool longDwell = !next_.effect.move && next_.effect.seconds > kLongestDwell;
    return longDwell || (next_.blocker != Blocker::Nothing && agenda_.job);
}

const Sequencer::Next* Sequencer::peekQueue() {
    while (!agenda_.queue.empty()) {
        Step& step = agenda_.queue.front();
        if (step.isCheckpoint()) {
            next_ = {step.kind};
            return &next_;
        }
        if (step.kind == Step::Kind::Dwell) {
            const double piece = std::min(step.seconds, 1.0);
            step.seconds -= piece;
            if (step.seconds <= 0) {
                agenda_.queue.pop_front();
            }
            sendFirst({Step::Kind::Command, fmt::format("G4 P{}", std::lround(piece * 1000))});
            continue;
        }
        if (!usesShutdown_ && (step.command == kArmShutdown || step.command == kPutOffShutdown)) {
            agenda_.queue.pop_front();
            continue;
        }
        preview(step.command);
        if (step.kind == Step::Kind::GuardedCommand || !needsQueue()) {
            next_.plainMove = false;
            return &next_;
        }
        if (next_.blocker == Blocker::Nothing) {
            step = {Step::Kind::Dwell, "", next_.effect.seconds};
            continue;
        }
        step.kind = Step::Kind::GuardedCommand;
        agenda_.queue.insert(agenda_.queue.begin() + 1, {Step::Kind::Command, kArmShutdown});
        sendFirst({Step::Kind::Command, kPutOffShutdown});
    }
    return nullptr;
}

}  // namespace spinneret::serial
