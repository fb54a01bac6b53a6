#include "serial/session/print_fault_watch.h"

#include <fmt/core.h>

#include <utility>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

/// In °C. Marlin keeps a target 15 below its limit, in silence.
constexpr double kTurnedDown = 20;
constexpr double kAtTarget = 10;
/// One report can be wrong.
constexpr int kColdReadings = 2;

/// Whether the reply only repeats a text of ours, as for M118.
bool mayEcho(std::string_view command, const Reply& reply) {
    std::string_view said = reply.line;
    text::consume(said, "echo:");
    return text::contains(command, text::trim(said));
}

}  // namespace

void PrintFaultWatch::read(const Reply& reply, std::string_view answered) {
    const Trouble trouble = sequencer_.job() ? troubleIn(reply) : Trouble::None;
    if (trouble == Trouble::None || mayEcho(answered, reply)) {
        return;
    }
    const gcode::MachineState& machine = sequencer_.machine();
    if (trouble == Trouble::EndstopHit) {
        // Homing and probing hit endstops on purpose.
        const bool printing = machine.isLocated() && machine.highestExtrusion > 0;
        endstopHit_ = printing && !sequencer_.job()->pausedAt ? reply.line : "";
    } else if (spoils(trouble, answered)) {
        const bool cold = trouble == Trouble::ColdExtrusion;
        pauseForMessage(reply.line, cold ? Sequencer::Nozzle::Cold : Sequencer::Nozzle::Hot);
    }
}

void PrintFaultWatch::pauseForMessage(std::string_view message, Sequencer::Nozzle nozzle) {
    const std::string said = fmt::format("The printer says {}.", text::quote(message));
    reporter_.raise(AlarmKind::Spoilt, said + " The print may be spoilt, so it was paused.");
    prompts_.pauseFor(said + " Check the print before you go on.", nozzle);
}

bool PrintFaultWatch::spoils(Trouble trouble, std::string_view answered) const {
    const JobPlace& job = *sequencer_.job();
    if (trouble == Trouble::Hardware) {
        return true;
    }
    // What a person does in a pause, and what follows the last line, spoils no print.
    if (job.pausedAt || job.allSent) {
        return false;
    }
    const Streamer::InFlight& flight = streamer_.inFlight();
    if (trouble == Trouble::ColdExtrusion) {
        const bool shouldBeHot = ownTarget() >= sequencer_.machine().coldestExtrusion &&
                                 (turnedDown_ || reachedTarget_ == ownTarget() || hasAwaitedHeat());
        return flight.fromJob && flight.feeds && shouldBeHot;
    }
    return trouble == Trouble::Probing || (flight.fromJob && flight.extrudes) ||
           (trouble == Trouble::NotHomed && probesBed(gcode::Command(answered)));
}

void PrintFaultWatch::noteReading() {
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
    reportsTargets_ = reportsTargets_ || nozzle.target > 0;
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
    coldReadings_ =
        reportsTargets_ && heat_.isSettled() && (target == 0 || cold) ? coldReadings_ + 1 : 0;
}

bool PrintFaultWatch::admit(const Sequencer::Next& next) {
    if (!sequencer_.job() || !sequencer_.machine().isLocated()) {
        endstopHit_.clear();
    }
    const auto& move = next.effect.move;
    if (!next.fromJob || !move || move->filament <= 0 || !sequencer_.job() ||
        sequencer_.job()->pausedAt) {
        return true;
    }
    if (!endstopHit_.empty() && move->extrudes()) {
        pauseForMessage(std::exchange(endstopHit_, {}), Sequencer::Nozzle::Hot);
        return false;
    }
    return ownTarget() == 0 || admitsByHeat();
}

bool PrintFaultWatch::admitsByHeat() {
    const gcode::MachineState& machine = sequencer_.machine();
    const bool toldOff = machine.nozzleTargets.at(machine.nozzle()) == 0;
    if (!toldOff && (coldReadings_ < kColdReadings || !heat_.isSettled())) {
        return true;
    }
    coldReadings_ = 0;
    const double actual = heat_.temperatures().tools.at(machine.nozzle()).actual.value_or(0);
    const std::string cause = fmt::format(
        "The nozzle was turned off or has gone cold, although the job needs {:g} °C.", ownTarget());
    reporter_.raise(AlarmKind::ColdNozzle, cause + " The print was paused.");
    prompts_.pauseFor(
        cause + " It is heated again before the print goes on.",
        actual < machine.coldestExtrusion ? Sequencer::Nozzle::Cold : Sequencer::Nozzle::Off);
    return false;
}

bool PrintFaultWatch::hasAwaitedHeat() const {
    return sequencer_.job()->awaitedHeat.at(sequencer_.machine().nozzle());
}

double PrintFaultWatch::ownTarget() const {
    const auto& job = sequencer_.job();
    return job ? job->nozzleTargets.at(sequencer_.machine().nozzle()) : 0;
}

}  // namespace spinneret::serial
