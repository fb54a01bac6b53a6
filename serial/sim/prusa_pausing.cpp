#include "serial/sim/prusa_pausing.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "serial/sim/heating.h"
#include "serial/sim/user_waits.h"

namespace spinneret::serial::sim {
namespace {

/// It takes a host to be printing for this long after a G command has come.
constexpr std::chrono::seconds kHostPrintTimeout{10};
constexpr double kCrashHomingSeconds = 8;
constexpr double kReturnSeconds = 3;

}  // namespace

Routine PrusaPausing::pause() {
    if (paused_) {
        co_return;
    }
    co_yield board_.untilStill();
    if (board_.commandIsQueued) {
        board_.acknowledge();
    }
    parkPaused();
}

Routine PrusaPausing::resume() {
    if (!paused_) {
        co_return;
    }
    co_yield board_.untilStill();
    board_.heaters.bed().setTarget(saved_->bedTarget, board_.now);
    // It does not wait for a nozzle whose target someone has put back.
    if (board_.nozzle().target() != saved_->nozzleTarget) {
        board_.nozzle().setTarget(saved_->nozzleTarget, board_.now);
        if (saved_->nozzleTarget > 0) {
            co_yield waitForHeat(board_, gcode::Heater::Nozzle, 0);
        }
    }
    co_yield board_.dwell(kReturnSeconds);
    restore();
    paused_ = false;
    resumedAt_ = board_.now;
    board_.inactivity.restart(board_.now);
    board_.say("// action:resumed");
}

void PrusaPausing::pauseAtDisplay() {
    if (paused_) {
        return;
    }
    if (hostPrints_) {
        board_.say("// action:pause");
    } else if (board_.card.isPrinting()) {
        board_.ownRoutines.push_back(pause());
    }
}

/// Its menu offers this only in a pause of its own, and not in one that it asked a host for.
void PrusaPausing::resumeAtDisplay() {
    if (std::exchange(stopped_, false)) {
        board_.intake.setMode(Intake::Mode::Reading);
    }
    board_.ownRoutines.push_back(resume());
}

std::string PrusaPausing::statusText() const {
    if (paused_) {
        return board_.card.isPaused() ? "SD print paused\n" : "Print saved\n";
    }
    return board_.card.statusText(board_.now);
}

/// Only the main loop notices that the time is up, so it cannot be while a command blocks.
void PrusaPausing::update(bool blocked) {
    const Time lastSign = std::max(board_.intake.lastGCommandAt(), resumedAt_);
    const bool recent = board_.now < lastSign + kHostPrintTimeout && !board_.card.isPrinting();
    hostPrints_ = recent || (hostPrints_ && (blocked || paused_));
}

void PrusaPausing::runOutOfFilament() {
    save();
    board_.say("echo:Move aborted");
    restore();
    board_.say("echo:Enqueing to the front: \"M600\"");
    board_.ownRoutines.push_front(changeFilament(board_, ""));
}

void PrusaPausing::crash() {
    save();
    retract();
    board_.say(fmt::format("echo:enqueing \"G1 Z{:.3f} F800.000\"", saved_->state.position.z + 10));
    board_.say("echo:enqueing \"CRASH_DETECTEDX\"");
    board_.intake.setMode(Intake::Mode::NotReading);
    board_.ownRoutines.push_front(recoverFromCrash());
}

void PrusaPausing::stopForThermalAnomaly() {
    board_.say("TM: error triggered!");
    if (!saved_ && (hostPrints_ || board_.card.isPrinting())) {
        parkPaused();
    } else if (!saved_) {
        cancel();
    }
    board_.nozzle().setTarget(0, board_.now);
    board_.say("echo:Printer stopped due to errors. Supervision required.");
    // The bed goes off too, but only until the readings agree with its model again.
    board_.say("TM: error cleared");
    board_.intake.setMode(Intake::Mode::Dropping);
    stopped_ = true;
}

void PrusaPausing::cancel() {
    board_.heaters.turnOff(board_.now);
    board_.axes.stop();
    board_.card.abort(board_.now);
    dropQueue();
    saved_.reset();
    paused_ = false;
    board_.say("// action:cancel");
    board_.axes.park(50, 190, 10);
    board_.axes.run(gcode::Command("G90"));
    board_.axes.run(gcode::Command("M83"));
}

/// Its count is wrong by one for each line with no number that is queued, which it takes for
/// numbered, and for each numbered M105 among the planned moves, which it has not counted.
void PrusaPausing::save() {
    std::optional<std::int64_t> line;
    if (hostPrints_) {
        line = board_.intake.lastNumber() - board_.motors.plannedLines() -
               std::ssize(board_.intake.queue());
    }
    board_.axes.rewind();
    board_.card.pause(board_.now);
    saved_ = {line, board_.axes.state(), board_.nozzle().target(), board_.heaters.bed().target()};
    dropQueue();
}

void PrusaPausing::retract() {
    if (!board_.axes.state().relativeExtrusion) {
        board_.say("echo:enqueing \"M83\"");
        board_.axes.run(gcode::Command("M83"));
    }
    board_.say("echo:enqueing \"G1 E-1.000 F2700\"");
}

void PrusaPausing::restore() {
    const gcode::MachineState& before = saved_->state;
    board_.axes.run(gcode::Command(before.relativeExtrusion ? "M83" : "M82"));
    board_.axes.moveTo(before.position);
    gcode::MachineState state = board_.axes.state();
    state.extruderPosition = before.extruderPosition;
    state.mmPerMinute = before.mmPerMinute;
    state.speedFactor = before.speedFactor;
    state.fan = before.fan;
    board_.axes.setState(state);
    board_.card.resume(board_.now);
    if (saved_->line) {
        board_.intake.rewindTo(*saved_->line);
    }
    saved_.reset();
}

/// Each line gets its `ok`, although it has not run.
void PrusaPausing::dropQueue() {
    while (!board_.intake.queue().empty()) {
        board_.acknowledge();
    }
}

void PrusaPausing::parkPaused() {
    save();
    retract();
    board_.say("// action:paused");
    paused_ = true;
    board_.nozzle().setTarget(0, board_.now);
    board_.axes.run(gcode::Command("M107"));
    board_.axes.park(50, 190, 20);
}

Routine PrusaPausing::recoverFromCrash() {
    board_.axes.park(0, 0, 10);
    co_yield board_.dwell(kCrashHomingSeconds);
    board_.say("echo:enqueing \"CRASH_RECOVER\"");
    co_yield board_.dwell(kReturnSeconds);
    restore();
    board_.intake.setMode(stopped_ ? Intake::Mode::Dropping : Intake::Mode::Reading);
}

}  // namespace spinneret::serial::sim
