// What is sent to hold a job, and to go on with it.
#include <algorithm>
#include <iterator>
#include <utility>

#include "serial/firmware/scripts.h"
#include "serial/session/sequencer.h"

namespace spinneret::serial {
namespace {

using gcode::MachineState;

/// In °C. A nozzle that is this far below its target is awaited before the print goes on.
constexpr double kCooledDown = 15;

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

void Sequencer::pause(bool park, Nozzle nozzle) {
    if (!sendState_.job || sendState_.job->pausedAt) {
        return;
    }
    JobPlace& job = *sendState_.job;
    MachineState& state = job.pausedAt.emplace(machineAfterQueue());
    job.parked = park && !job.allSent;
    // If a person has turned the nozzle off, the job's own target is the one to come back to.
    const double own = job.nozzleTargets.at(state.nozzle());
    double& target = state.nozzleTargets.at(state.nozzle());
    target = target < std::min(own, state.coldestExtrusion) ? own : target;
    job.tooColdToRetract = nozzle == Nozzle::Cold;
    if (nozzle != Nozzle::Hot) {
        sendState_.machine.nozzleTargets.at(state.nozzle()) = 0;
    }
    if (!job.allSent) {
        enqueue(beamOffScript(state.beam));
    }
    if (job.parked) {
        enqueue(parkScript(state, settings_.machine, !job.tooColdToRetract));
        enqueue(settings_.script(ScriptHook::Pause));
    }
}

void Sequencer::pauseAtOnce(bool park, Nozzle nozzle) {
    if (sendState_.job && !sendState_.job->pausedAt) {
        sendState_.job->afterPause = std::exchange(sendState_.queue, {});
        confirming_ = false;
        pause(park, nozzle);
    }
}

void Sequencer::resume(const Temperatures& reported) {
    if (!sendState_.job || !sendState_.job->pausedAt) {
        return;
    }
    JobPlace& job = *sendState_.job;
    const MachineState wanted = *std::exchange(job.pausedAt, std::nullopt);
    if (!job.allSent) {
        // Heat comes first, so that the printer's own script may purge.
        enqueue(reheatScript(wanted, lessLostHeat(machineAfterQueue(), reported)));
        if (job.parked) {
            enqueue(settings_.script(ScriptHook::Resume));
            enqueue(returnScript(wanted, machineAfterQueue(), settings_.machine,
                                 !job.tooColdToRetract));
        }
        enqueue(beamOnScript(wanted.beam));
    }
    std::ranges::move(std::exchange(job.afterPause, {}), std::back_inserter(sendState_.queue));
}

void Sequencer::suspend() {
    sendState_.job->suspension = {sendState_.machine, std::exchange(sendState_.queue, {})};
    confirming_ = false;
    enqueueCheckpoint(Step::Kind::Suspended);
}

void Sequencer::askToResume(const Temperatures& reported) {
    // The firmware waits for its nozzle, but not for its bed.
    const MachineState current = lessLostHeat(machineAfterQueue(), reported);
    MachineState wanted = sendState_.job->suspension->machine;
    wanted.nozzleTargets = current.nozzleTargets;
    enqueue(reheatScript(wanted, current));
    enqueue({kResumeFromPark, kAskTemperatures});
    enqueueCheckpoint(Step::Kind::ResumeSent);
}

void Sequencer::endSuspension() {
    Suspension suspension = *std::exchange(sendState_.job->suspension, std::nullopt);
    sendState_.machine = suspension.machine;
    sendState_.queue = std::move(suspension.queue);
    sendFirst(Step{Step::Kind::Resumed});
    sendFirst(Script{kAskTemperatures});
}

void Sequencer::reheatFirst(const Temperatures& reported) {
    sendFirst(reheatScript(sendState_.machine, lessLostHeat(sendState_.machine, reported)));
}

}  // namespace spinneret::serial
