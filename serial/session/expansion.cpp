#include "serial/session/expansion.h"

#include "serial/firmware/commands.h"

namespace spinneret::serial {
namespace {

using Kind = Step::Kind;

/// Nothing ends a G4 early, so a longer one is sent a second at a time and can be cancelled.
constexpr double kLongestDwell = 30;
/// Buddy tells of its pause a moment after the `ok`, and an unknown firmware may too.
constexpr double kAnnouncingSeconds = 0.5;

Step verbatim(const Step& step) {
    return {Kind::Verbatim, step.command, 0, step.fromJob};
}

/// A command that blocks keeps us from renewing the inactivity shutdown.
void addBlocking(std::vector<Step>& steps, const Step& step, const char* guard, bool guarded) {
    if (guarded) {
        steps.push_back({Kind::Verbatim, guard});
    }
    steps.push_back(verbatim(step));
    if (guarded) {
        steps.push_back({Kind::Verbatim, kArmShutdown});
    }
}

std::vector<Step> expandPause(const Step& step, const gcode::Command& command,
                              const gcode::Beam& beam, const Firmware& firmware) {
    const gcode::Pause pause = gcode::pauseIn(command);
    // A firmware would wait with the laser on.
    const bool burns = beam.isOn() && pause != gcode::Pause::TimedStop;
    if (burns || !firmware.mayPause(command)) {
        return {pause == gcode::Pause::TimedStop
                    ? Step{Kind::Dwell, "", gcode::waitSeconds(command)}
                    : hostPauseFor(step.command, step.fromJob)};
    }
    // With the moves ended, any delay of the pause's `ok` is a wait for a person.
    std::vector<Step> steps{{Kind::Verbatim, kFinishMoves}};
    addBlocking(steps, step, kPutOffShutdown, firmware.profile().hasShutdown);
    if (pause == gcode::Pause::Park &&
        (firmware.ownPause() == OwnPause::Pause || firmware.dialect() == Dialect::Generic)) {
        steps.push_back({Kind::Dwell, "", kAnnouncingSeconds});
    }
    steps.push_back({Kind::PausePassed, step.command, 0, step.fromJob});
    return steps;
}

/// Where nothing breaks a wait for heat, the host does most of the waiting, so a cancel is quick.
std::vector<Step> preheat(const Step& step, const gcode::HeatRequest& heat,
                          const gcode::MachineState& state) {
    const double other = heat.heater == gcode::Heater::Bed ? state.bedTarget : state.chamberTarget;
    const double target =
        heat.heater == gcode::Heater::Nozzle ? state.nozzleTargets.at(heat.tool) : other;
    std::vector<Step> steps;
    if (target != heat.celsius) {
        steps.push_back({Kind::Verbatim, withoutWait(gcode::Command(step.command))});
    }
    steps.push_back({Kind::Preheat, step.command});
    return steps;
}

}  // namespace

std::vector<Step> expand(const Step& step, const gcode::Command& command,
                         const gcode::Effect& effect, const SendState& sendState,
                         const Firmware& firmware) {
    if (effect.seconds > kLongestDwell && gcode::pauseIn(command) != gcode::Pause::Foreign) {
        return {{Kind::Dwell, "", effect.seconds}};
    }
    if (sendState.job && gcode::pauseIn(command) != gcode::Pause::None) {
        return expandPause(step, command, sendState.machine.beam, firmware);
    }
    if (sendState.job && cutsPower(command)) {
        return {{Kind::Verbatim, kFinishMoves}, {Kind::PowerCutDue}, verbatim(step)};
    }
    if (step.fromJob && setsMotorTimeout(command)) {
        return {verbatim(step), {Kind::Verbatim, kHoldMotors}};
    }
    const bool printing =
        sendState.job && !sendState.job->suspension && sendState.machine.highestExtrusion > 0;
    if (printing && step.command == kAskTemperatures && firmware.profile().miscountsPolls &&
        firmware.reportsTemperatures()) {
        return {{Kind::Verbatim, kReportTemperatures}};
    }
    const Blocker blocker = blockerOf(command, effect);
    const bool guarded =
        blocker != Blocker::Nothing && sendState.job && firmware.profile().hasShutdown;
    const bool preheats =
        blocker == Blocker::Heat && !tunesHeater(command) && !firmware.profile().breaksHeatWait;
    if (!guarded && !preheats) {
        return {};
    }
    std::vector<Step> steps =
        preheats ? preheat(step, *effect.heat, sendState.machine) : std::vector<Step>{};
    // A pin may take any time, and nothing ends the wait for it.
    addBlocking(steps, step, blocker == Blocker::Pin ? kDisarmShutdown : kPutOffShutdown, guarded);
    return steps;
}

Step hostPauseFor(std::string_view line, bool fromJob) {
    const bool changesFilament =
        gcode::pauseIn(gcode::Command(line)) == gcode::Pause::FilamentChange;
    return {Kind::PauseAsked,
            changesFilament ? "Change the filament, then continue." : gcode::pauseMessage(line), 0,
            fromJob};
}

}  // namespace spinneret::serial
