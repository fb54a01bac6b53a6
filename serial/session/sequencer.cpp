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
/// In °C. A nozzle that is this far below its target is awaited before the print goes on.
constexpr double kCooledDown = 15;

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

/// `commanded` less the heat that the printer shows to be gone. A target that a person has merely
/// adjusted at the display is left alone.
MachineState lessLostHeat(MachineState commanded, const Temperatures& reported) {
    if (commanded.temperatureUnit != 'C') {
        return commanded;
    }
    for (std::size_t nozzle = 0; nozzle < reported.toolCount(); ++nozzle) {
        double& target = commanded.nozzleTargets.at(nozzle);
        const double held = reported.tools.at(nozzle).target.value_or(target);
        const double actual = reported.tools.at(nozzle).actual.value_or(held);
        const bool cooled = actual < held - kCooledDown;
        if (cooled || held + 1 < std::min(target, commanded.coldestExtrusion)) {
            target = 0;
        }
    }
    commanded.bedTarget = reported.bed.target == 0 ? 0 : commanded.bedTarget;
    return commanded;
}

}  // namespace

MachineState Sequencer::machineAfterQueue() const {
    gcode::Interpreter ahead(agenda_.machine);
    for (const Step& step : agenda_.queue) {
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
    if (agenda_.job && shares && !agenda_.machine.sharesNozzle) {
        MachineState own = agenda_.machine;
        shareNozzle(own, agenda_.job->nozzleTargets);
    }
    if (agenda_.job && agenda_.job->pausedAt) {
        fit(*agenda_.job->pausedAt);
    }
    fit(agenda_.machine);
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
    if (firmware_.mayHaveCard()) {
        enqueue({kAskCard});
        enqueueCheckpoint(Step::Kind::StartDue);
    }
    enqueue(guard());
    if (agenda_.leftovers.softEndstopsLifted) {
        enqueue({kRestoreSoftEndstops});
    }
    enqueue(knownRatesScript(firmware_.extruders().value_or(1)));
    if (recovery) {
        enqueueRecovery(*recovery);
    } else {
        enqueue(settings_.script(Occasion::Start));
        MachineState cold = agenda_.machine;
        cold.nozzleTargets = {};
        agenda_.job->nozzleTargets =
            stateAfter(settings_.script(Occasion::Start), cold).nozzleTargets;
    }
    feed_.open(std::move(source));
}

void Sequencer::enqueueRecovery(const Recovery& recovery) {
    gcode::Bookmark bookmark = recovery.bookmark;
    MachineState& wanted = bookmark.state;
    if (agenda_.machine.sharesNozzle && !wanted.sharesNozzle) {
        shareNozzle(wanted, wanted.nozzleTargets);
    }
    // A job may leave heating and levelling to the printer's start script.
    const MachineState started = stateAfter(settings_.script(Occasion::Start), {});
    wanted.levelling = wanted.levelling || started.levelling;
    wanted.bedTarget = wanted.bedTarget > 0 ? wanted.bedTarget : started.bedTarget;
    if (std::ranges::max(wanted.nozzleTargets) == 0) {
        wanted.nozzleTargets = started.nozzleTargets;
    }

    // The declared height takes the place of the machine's own, which is lost.
    agenda_.machine.position.z = recovery.nozzleZ;
    agenda_.machine.shift = {};
    agenda_.machine.highestPlastic = std::max(wanted.highestPlastic, recovery.nozzleZ);
    agenda_.job->position = bookmark.position;
    agenda_.job->labels = bookmark.labels;
    agenda_.job->nozzleTargets = wanted.nozzleTargets;
    agenda_.leftovers.softEndstopsLifted = firmware_.profile().lowestZ == LowestZ::LiftedByM211;
    MachineState current = machineAfterQueue();
    current.retracted.at(current.tool) = recovery.retracted;
    enqueue(recoveryScript(bookmark, current, recovery.nozzleZ, settings_.machine,
                           firmware_.profile()));
}

bool Sequencer::isBeforeStart() const {
    return agenda_.job && std::ranges::count(agenda_.queue, Step::Kind::StartDue, &Step::kind) > 0;
}

void Sequencer::restore(Agenda agenda, std::shared_ptr<SeekableSource> source) {
    agenda_ = std::move(agenda);
    if (source) {
        feed_.open(std::move(source));
    }
}

void Sequencer::pause(bool park, Nozzle nozzle) {
    if (!agenda_.job || agenda_.job->pausedAt) {
        return;
    }
    JobPlace& job = *agenda_.job;
    MachineState& state = job.pausedAt.emplace(machineAfterQueue());
    job.parked = park && !job.allSent;
    // If a person has turned the nozzle off, the job's own target is the one to come back to.
    const double own = job.nozzleTargets.at(state.nozzle());
    double& target = state.nozzleTargets.at(state.nozzle());
    target = target < std::min(own, state.coldestExtrusion) ? own : target;
    job.tooColdToRetract = nozzle == Nozzle::Cold;
    if (nozzle != Nozzle::Hot) {
        agenda_.machine.nozzleTargets.at(state.nozzle()) = 0;
    }
    if (!job.allSent) {
        enqueue(beamOffScript(state.beam));
    }
    if (job.parked) {
        enqueue(parkScript(state, settings_.machine, !job.tooColdToRetract));
        enqueue(settings_.script(Occasion::Pause));
    }
}

void Sequencer::pauseAtOnce(bool park, Nozzle nozzle) {
    if (agenda_.job && !agenda_.job->pausedAt) {
        agenda_.job->afterPause = std::exchange(agenda_.queue, {});
        confirming_ = false;
        pause(park, nozzle);
    }
}

void Sequencer::resume(const Temperatures& reported) {
    if (!agenda_.job || !agenda_.job->pausedAt) {
        return;
    }
    JobPlace& job = *agenda_.job;
    const MachineState wanted = *std::exchange(job.pausedAt, std::nullopt);
    if (!job.allSent) {
        // Heat comes first, so that the printer's own script may purge.
        enqueue(reheatScript(wanted, lessLostHeat(machineAfterQueue(), reported)));
        if (job.parked) {
            enqueue(settings_.script(Occasion::Resume));
            enqueue(returnScript(wanted, machineAfterQueue(), settings_.machine,
                                 !job.tooColdToRetract));
        }
        enqueue(beamOnScript(wanted.beam));
    }
    std::ranges::move(std::exchange(job.afterPause, {}), std::back_inserter(agenda_.queue));
}

void Sequencer::suspend() {
    agenda_.job->suspension = {agenda_.machine, std::exchange(agenda_.queue, {})};
    confirming_ = false;
    enqueueCheckpoint(Step::Kind::Suspended);
}

void Sequencer::askToResume(const Temperatures& reported) {
    // The firmware waits for its nozzle, but not for its bed.
    const MachineState current = lessLostHeat(machineAfterQueue(), reported);
    MachineState wanted = agenda_.job->suspension->machine;
    wanted.nozzleTargets = current.nozzleTargets;
    enqueue(reheatScript(wanted, current));
    enqueue({kResumeFromPark, kAskTemperatures});
    enqueueCheckpoint(Step::Kind::ResumeSent);
}

void Sequencer::endSuspension() {
    Suspension suspension = *std::exchange(agenda_.job->suspension, std::nullopt);
    agenda_.machine = suspension.machine;
    agenda_.queue = std::move(suspension.queue);
    sendFirst(Step{Step::Kind::Resumed});
    sendFirst(Script{kAskTemperatures});
}

void Sequencer::reheatFirst(const Temperatures& reported) {
    sendFirst(reheatScript(agenda_.machine, lessLostHeat(agenda_.machine, reported)));
}

void Sequencer::expectPowerCut() {
    if (agenda_.job) {
        agenda_.job->motionEnded = agenda_.job->allSent || !feed_.movesAgain();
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
    feed_.close();
}

void Sequencer::reset() {
    dropJob();
    clearQueue();
    agenda_.machine = {};
}

void Sequencer::enqueue(const Script& script) {
    for (const std::string& command : script) {
        agenda_.queue.push_back({Step::Kind::Command, command});
    }
}

void Sequencer::enqueueCheckpoint(Step::Kind kind) {
    agenda_.queue.push_back({kind});
}

void Sequencer::sendFirst(const Script& script) {
    for (std::size_t left = script.size(); left > 0; --left) {
        sendFirst(Step{Step::Kind::Command, script[left - 1]});
    }
}

void Sequencer::sendFirst(Step step) {
    confirming_ = false;
    agenda_.queue.push_front(std::move(step));
}

void Sequencer::clearQueue() {
    confirming_ = false;
    agenda_.queue.clear();
}

Script Sequencer::guard() {
    Script script = guardScript(agenda_.leftovers, firmware_.profile());
    agenda_.leftovers.shutdownArmed |= firmware_.profile().hasShutdown;
    return script;
}

void Sequencer::replaceGuard() {
    std::erase_if(agenda_.queue, [this](const Step& step) {
        const bool arms = step.command == kArmShutdown || step.command == kPutOffShutdown;
        return arms && !firmware_.profile().hasShutdown;
    });
    sendFirst(guard());
}

bool Sequencer::isBetweenSteps() const {
    return agenda_.queue.empty() || agenda_.queue.front().kind == Step::Kind::Dwell ||
           agenda_.queue.front().kind == Step::Kind::Preheat;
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
        return jobMayGo && agenda_.job && !agenda_.job->pausedAt && !agenda_.job->suspension &&
               !agenda_.job->allSent && agenda_.queue.empty();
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
        agenda_.queue.assign(steps.begin(), steps.end());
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
    agenda_.machine = afterNext_.state();
    agenda_.leftovers.include(agenda_.machine);
    if (nextIsQueued_) {
        agenda_.queue.pop_front();
    } else {
        feed_.pass();
    }
}

std::optional<Step> Sequencer::takeCheckpoint() {
    if (!std::exchange(confirming_, false)) {
        return std::nullopt;
    }
    Step checkpoint = std::move(agenda_.queue.front());
    agenda_.queue.pop_front();
    return checkpoint;
}

std::optional<gcode::HeatRequest> Sequencer::preheat() const {
    if (agenda_.queue.empty() || agenda_.queue.front().kind != Step::Kind::Preheat) {
        return std::nullopt;
    }
    const gcode::Command command(agenda_.queue.front().command);
    return gcode::Interpreter(agenda_.machine).run(command).heat;
}

void Sequencer::endPreheat() {
    agenda_.queue.pop_front();
}

void Sequencer::finishSending() {
    agenda_.job->allSent = true;
    enqueue(cutterOffScript(agenda_.leftovers));
    if (const auto detour = std::exchange(agenda_.job->detour, std::nullopt)) {
        enqueue(standOffScript(detour->wanted, machineAfterQueue()));
    }
    enqueue(settings_.script(Occasion::End));
    if (settings_.script(Occasion::Eject).empty()) {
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
    enqueue(unguardScript(agenda_.leftovers, firmware_.profile()));
    enqueueCheckpoint(checkpoint);
}

/// Fills in `next_`, and returns the steps to send in its place, if there are any.
std::vector<Step> Sequencer::preview(const std::string& command, bool fromJob, bool mayExpand) {
    next_.kind = Step::Kind::Command;
    next_.command = command;
    defuseEcho(next_.command);
    const gcode::Command parsed(next_.command);
    afterNext_ = gcode::Interpreter(agenda_.machine);
    next_.effect = afterNext_.run(parsed);
    next_.blocker = blockerOf(parsed, next_.effect);
    next_.plainMove = parsed.is('G', 0) || parsed.is('G', 1);
    next_.fromJob = fromJob;
    if (!mayExpand || next_.effect.move) {
        return {};
    }
    return expand({Step::Kind::Command, command, 0, fromJob}, parsed, next_.effect, agenda_,
                  firmware_);
}

const Sequencer::Next* Sequencer::peekQueue() {
    nextIsQueued_ = true;
    while (!agenda_.queue.empty() && agenda_.queue.front().kind != Step::Kind::Preheat) {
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
            sendFirst(Script{dwellCommand(piece)});
            continue;
        }
        const auto steps = preview(step.command, step.fromJob, step.kind == Step::Kind::Command);
        if (steps.empty()) {
            next_.plainMove = false;
            return &next_;
        }
        agenda_.queue.pop_front();
        agenda_.queue.insert(agenda_.queue.begin(), steps.begin(), steps.end());
    }
    return nullptr;
}

}  // namespace spinneret::serial
