#include "serial/session/spoil_watch.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

/// In °C. Marlin keeps a target 15 below its limit, in silence.
constexpr double kTurnedDown = 20;
constexpr double kAtTarget = 10;
/// One report can be wrong.
constexpr int kColdReadings = 2;

}  // namespace

void SpoilWatch::read(const Reply& reply, std::string_view answered) {
    if (!sequencer_.job() || !spoils(troubleIn(reply), answered)) {
        return;
    }
    const std::string said = fmt::format("The printer says {}.", text::quote(reply.line));
    reporter_.raise(AlarmKind::Spoilt, said + " The print may be spoilt, so it was paused.");
    prompts_.pauseFor(said + " Check the print before you go on.");
}

bool SpoilWatch::spoils(Trouble trouble, std::string_view answered) const {
    const JobPlace& job = *sequencer_.job();
    if (trouble == Trouble::Hardware) {
        return true;
    }
    // What a person does in a pause, and what follows the last line, spoils no print.
    if (trouble == Trouble::None || job.pausedAt || job.allSent) {
        return false;
    }
    const Streamer::InFlight& flight = streamer_.inFlight();
    if (trouble == Trouble::ColdExtrusion) {
        const bool shouldBeHot = ownTarget() >= sequencer_.machine().coldestExtrusion &&
                                 (turnedDown_ || reachedTarget_ == ownTarget() || hasAwaitedHeat());
        return flight.fromJob && flight.feeds && shouldBeHot;
    }
    return trouble == Trouble::Probing || (flight.fromJob && flight.laysPlastic) ||
           (trouble == Trouble::NotHomed && probesBed(gcode::Command(answered)));
}

void SpoilWatch::noteReading() {
    const gcode::MachineState& machine = sequencer_.machine();
    const double own = ownTarget();
    if (own == 0 || machine.temperatureUnit != 'C') {
        reachedTarget_ = 0;
        turnedDown_ = false;
        coldReadings_ = 0;
        return;
    }
    const Reading& nozzle = heat_.temperatures().tools.at(machine.nozzle());
    const double actual = nozzle.actual.value_or(own);
    const double target = heat_.isSettled() ? nozzle.target.value_or(own) : own;
    if (nozzle.actual && actual >= own - kAtTarget) {
        reachedTarget_ = own;
        turnedDown_ = false;
    }
    turnedDown_ = turnedDown_ || target < own - kTurnedDown;
    // A person can break the job's wait for heat.
    const bool cutShort = hasAwaitedHeat() && reachedTarget_ != own && actual < own - kTurnedDown;
    const bool cold = (turnedDown_ || cutShort) && !machine.extrudesCold &&
                      own >= machine.coldestExtrusion && actual < machine.coldestExtrusion;
    coldReadings_ = heat_.isSettled() && (target == 0 || cold) ? coldReadings_ + 1 : 0;
}

bool SpoilWatch::admit(const Sequencer::Next& next) {
    const bool feeds = next.fromJob && next.effect.move && next.effect.move->filament > 0;
    if (!feeds || ownTarget() == 0 || sequencer_.job()->pausedAt) {
        return true;
    }
    const gcode::MachineState& machine = sequencer_.machine();
    const bool toldOff = machine.nozzleTargets.at(machine.nozzle()) == 0;
    if (!toldOff && (coldReadings_ < kColdReadings || !heat_.isSettled())) {
        return true;
    }
    coldReadings_ = 0;
    const std::string cause = fmt::format(
        "The nozzle was turned off or has gone cold, although the job needs {:g} °C.", ownTarget());
    reporter_.raise(AlarmKind::ColdNozzle, cause + " The print was paused.");
    prompts_.pauseFor(cause + " It is heated again before the print goes on.");
    return false;
}

bool SpoilWatch::hasAwaitedHeat() const {
    return sequencer_.job()->awaitedHeat.at(sequencer_.machine().nozzle());
}

double SpoilWatch::ownTarget() const {
    const auto& job = sequencer_.job();
    return job ? job->nozzleTargets.at(sequencer_.machine().nozzle()) : 0;
}

}  // namespace spinneret::serial
