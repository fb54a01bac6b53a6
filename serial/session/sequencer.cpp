#include "serial/session/sequencer.h"

#include <algorithm>
#include <utility>

#include "serial/firmware/scripts.h"
#include "serial/protocol/framing.h"
#include "serial/session/expansion.h"

namespace spinneret::serial {
namespace {

using gcode::MachineState;

/// All ports share a thread, which a large cancelled object must not hold for long.
constexpr int kLinesPerTurn = 2000;

MachineState stateAfter(const Script& script, const MachineState& start) {
    gcode::Interpreter interpreter(start);
    for (const std::string& command : script) {
        interpreter.run(gcode::Command(command));
    }
    return interpreter.state();
}

void shareNozzle(MachineState& state, std::array<double, gcode::kMaxTools>& targets) {
    const double active = targets.at(state.tool);
    targets = {active > 0 ? active : std::ranges::max(targets)};
    state.sharesNozzle = true;
}

}  // namespace

MachineState Sequencer::machineAfterQueue() const {
    gcode::Interpreter ahead(sendState_.machine);
    for (const Step& step : sendState_.queue) {
        if (!step.isCheckpoint()) {
            ahead.run(gcode::Command(step.command));
        }
    }
    return ahead.state();
}

void Sequencer::fitTo(const Temperatures& temperatures) {
    const bool shares =
        temperatures.toolCount() == 1 && temperatures.tools[0].actual && firmware_.extruders();
    const auto fit = [&](MachineState& state) {
        // Scripts restore the modes in a way that suits any rule, so a guess does no harm.
        state.setExtruderRule(
            firmware_.profile().extruderRule.value_or(gcode::ExtruderRule::FollowsAxes));
        if (shares && !state.sharesNozzle) {
            shareNozzle(state, state.nozzleTargets);
        }
    };
    if (sendState_.job && shares && !sendState_.machine.sharesNozzle) {
        MachineState own = sendState_.machine;
        shareNozzle(own, sendState_.job->nozzleTargets);
    }
    if (sendState_.job && sendState_.job->pausedAt) {
        fit(*sendState_.job->pausedAt);
    }
    fit(sendState_.machine);
}

void Sequencer::startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                         const std::optional<Recovery>& recovery) {
    // The last part has left the bed, and the head may have been moved by hand.
    sendState_.machine.highestExtrusion = 0;
    sendState_.machine.located = {};
    sendState_.machine.retracted = {};
    sendState_.machine.lastRetraction = 0;
    sendState_.machine.usesFirmwareRetraction = false;
    sendState_.job = JobPlace{id};
    if (firmware_.mayHaveCard()) {
        enqueue({kAskCard});
        enqueueCheckpoint(Step::Kind::StartDue);
    }
    enqueue(guard());
    if (sendState_.activeOutputs.softEndstopsLifted) {
        enqueue({kRestoreSoftEndstops});
    }
    enqueue(knownRatesScript(firmware_.extruders().value_or(1)));
    if (recovery) {
        enqueueRecovery(*recovery);
    } else {
        enqueue(settings_.script(ScriptHook::Start));
        MachineState cold = sendState_.machine;
        cold.nozzleTargets = {};
        sendState_.job->nozzleTargets =
            stateAfter(settings_.script(ScriptHook::Start), cold).nozzleTargets;
    }
    feed_.open(std::move(source));
}

void Sequencer::enqueueRecovery(const Recovery& recovery) {
    gcode::Bookmark bookmark = recovery.bookmark;
    MachineState& wanted = bookmark.state;
    if (sendState_.machine.sharesNozzle && !wanted.sharesNozzle) {
        shareNozzle(wanted, wanted.nozzleTargets);
    }
    // A job may leave heating and levelling to the printer's start script.
    const MachineState started = stateAfter(settings_.script(ScriptHook::Start), {});
    wanted.levelling = wanted.levelling || started.levelling;
    wanted.bedTarget = wanted.bedTarget > 0 ? wanted.bedTarget : started.bedTarget;
    if (std::ranges::max(wanted.nozzleTargets) == 0) {
        wanted.nozzleTargets = started.nozzleTargets;
    }

    // The declared height takes the place of the machine's own, which is lost.
    sendState_.machine.position.z = recovery.nozzleZ;
    sendState_.machine.shift = {};
    sendState_.machine.highestExtrusion = std::max(wanted.highestExtrusion, recovery.nozzleZ);
    sendState_.job->position = bookmark.position;
    sendState_.job->labels = bookmark.labels;
    sendState_.job->nozzleTargets = wanted.nozzleTargets;
    sendState_.activeOutputs.softEndstopsLifted =
        firmware_.profile().lowestZ == LowestZ::LiftedByM211;
    MachineState current = machineAfterQueue();
    current.retracted.at(current.tool) = recovery.retracted;
    enqueue(recoveryScript(bookmark, current, recovery.nozzleZ, settings_.machine,
                           firmware_.profile()));
}

bool Sequencer::isBeforeStart() const {
    return sendState_.job &&
           std::ranges::count(sendState_.queue, Step::Kind::StartDue, &Step::kind) > 0;
}

void Sequencer::restore(SendState sendState, std::shared_ptr<SeekableSource> source) {
    sendState_ = std::move(sendState);
    if (source) {
        feed_.open(std::move(source));
    }
}

void Sequencer::expectPowerCut() {
    if (sendState_.job) {
        sendState_.job->motionEnded = sendState_.job->allSent || !feed_.movesAgain();
    }
}

void Sequencer::eject() {
    if (sendState_.job && !sendState_.job->pausedAt) {
        enqueue(settings_.script(ScriptHook::Eject));
        enqueueEnd(Step::Kind::JobEjected);
    } else {
        enqueueEnd(Step::Kind::JobFinished);
    }
}

void Sequencer::dropJob() {
    sendState_.job.reset();
    feed_.close();
}

void Sequencer::reset() {
    dropJob();
    clearQueue();
    sendState_.machine = {};
}

void Sequencer::enqueue(const Script& script) {
    for (const std::string& command : script) {
        sendState_.queue.push_back({Step::Kind::Command, command});
    }
}

void Sequencer::enqueueCheckpoint(Step::Kind kind) {
    sendState_.queue.push_back({kind});
}

void Sequencer::sendFirst(const Script& script) {
    for (std::size_t left = script.size(); left > 0; --left) {
        sendFirst(Step{Step::Kind::Command, script[left - 1]});
    }
}

void Sequencer::sendFirst(Step step) {
    confirming_ = false;
    sendState_.queue.push_front(std::move(step));
}

void Sequencer::clearQueue() {
    confirming_ = false;
    sendState_.queue.clear();
}

Script Sequencer::guard() {
    Script script = guardScript(sendState_.activeOutputs, firmware_.profile());
    sendState_.activeOutputs.shutdownArmed |= firmware_.profile().hasShutdown;
    return script;
}

void Sequencer::replaceGuard() {
    std::erase_if(sendState_.queue, [this](const Step& step) {
        const bool arms = step.command == kArmShutdown || step.command == kPutOffShutdown;
        return arms && !firmware_.profile().hasShutdown;
    });
    sendFirst(guard());
}

bool Sequencer::isBetweenSteps() const {
    return sendState_.queue.empty() || sendState_.queue.front().kind == Step::Kind::Dwell ||
           sendState_.queue.front().kind == Step::Kind::Preheat;
}

void Sequencer::retract(const gcode::Command& unknown) {
    if (selectsInches(unknown)) {
        sendState_.machine.inches = false;
    } else if (setsTemperatureUnit(unknown)) {
        sendState_.machine.temperatureUnit = 'C';
    }
}

const Sequencer::Next* Sequencer::peek(bool jobMayGo) {
    const auto streaming = [&] {
        return jobMayGo && sendState_.job && !sendState_.job->pausedAt &&
               !sendState_.job->suspension && !sendState_.job->allSent && sendState_.queue.empty();
    };
    for (int lines = 0; streaming() && feed_.command().empty() && lines < kLinesPerTurn; ++lines) {
        if (!feed_.readLine()) {
            finishSending();
        }
    }
    skipping_ = streaming() && feed_.command().empty();
    if (!streaming() || skipping_) {
        return peekQueue();
    }
    if (const auto steps = preview(feed_.command(), true, true); !steps.empty()) {
        sendState_.queue.assign(steps.begin(), steps.end());
        feed_.pass();
        return peekQueue();
    }
    nextIsQueued_ = false;
    return &next_;
}

void Sequencer::commit() {
    if (next_.kind != Step::Kind::Command) {
        confirming_ = true;
        return;
    }
    sendState_.machine = afterNext_.state();
    sendState_.activeOutputs.include(sendState_.machine);
    if (nextIsQueued_) {
        sendState_.queue.pop_front();
    } else {
        feed_.pass();
    }
}

std::optional<Step> Sequencer::takeCheckpoint() {
    if (!std::exchange(confirming_, false)) {
        return std::nullopt;
    }
    Step checkpoint = std::move(sendState_.queue.front());
    sendState_.queue.pop_front();
    return checkpoint;
}

std::optional<gcode::HeatRequest> Sequencer::preheat() const {
    if (sendState_.queue.empty() || sendState_.queue.front().kind != Step::Kind::Preheat) {
        return std::nullopt;
    }
    const gcode::Command command(sendState_.queue.front().command);
    return gcode::Interpreter(sendState_.machine).run(command).heat;
}

void Sequencer::endPreheat() {
    sendState_.queue.pop_front();
}

void Sequencer::finishSending() {
    sendState_.job->allSent = true;
    enqueue(cutterOffScript(sendState_.activeOutputs));
    if (const auto skippedMoves = std::exchange(sendState_.job->skippedMoves, std::nullopt)) {
        enqueue(standOffScript(skippedMoves->wanted, machineAfterQueue()));
    }
    enqueue(settings_.script(ScriptHook::End));
    if (settings_.script(ScriptHook::Eject).empty()) {
        enqueueEnd(Step::Kind::JobFinished);
    } else {
        enqueue({kFinishMoves});
        enqueueCheckpoint(Step::Kind::EjectionDue);
    }
}

void Sequencer::enqueueEnd(Step::Kind checkpoint) {
    // An `ok` means that a move is planned. Only M400's means that it has ended.
    enqueue({kFinishMoves});
    enqueue(beamOffScript(machineAfterQueue().beam));
    enqueue(unguardScript(sendState_.activeOutputs, firmware_.profile()));
    enqueueCheckpoint(checkpoint);
}

/// Fills in `next_`, and returns the steps to send in its place, if there are any.
std::vector<Step> Sequencer::preview(const std::string& command, bool fromJob, bool mayExpand) {
    next_.kind = Step::Kind::Command;
    next_.command = command;
    defuseEcho(next_.command);
    const gcode::Command parsed(next_.command);
    afterNext_ = gcode::Interpreter(sendState_.machine);
    next_.effect = afterNext_.run(parsed);
    next_.blocker = blockerOf(parsed, next_.effect);
    next_.plainMove = isLinearMove(parsed);
    next_.fromJob = fromJob;
    if (!mayExpand || next_.effect.move) {
        return {};
    }
    return expand({Step::Kind::Command, command, 0, fromJob}, parsed, next_.effect, sendState_,
                  firmware_);
}

const Sequencer::Next* Sequencer::peekQueue() {
    nextIsQueued_ = true;
    while (!sendState_.queue.empty() && sendState_.queue.front().kind != Step::Kind::Preheat) {
        Step& step = sendState_.queue.front();
        if (step.isCheckpoint()) {
            next_ = {step.kind};
            return &next_;
        }
        if (step.kind == Step::Kind::Dwell) {
            const double piece = std::min(step.seconds, 1.0);
            step.seconds -= piece;
            if (step.seconds <= 0) {
                sendState_.queue.pop_front();
            }
            sendFirst(Script{dwellCommand(piece)});
            continue;
        }
        const auto steps = preview(step.command, step.fromJob, step.kind == Step::Kind::Command);
        if (steps.empty()) {
            next_.plainMove = false;
            return &next_;
        }
        sendState_.queue.pop_front();
        sendState_.queue.insert(sendState_.queue.begin(), steps.begin(), steps.end());
    }
    return nullptr;
}

}  // namespace spinneret::serial
