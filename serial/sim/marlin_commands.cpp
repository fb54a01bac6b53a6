#include <fmt/core.h>

#include "serial/sim/buddy_pausing.h"
#include "serial/sim/heating.h"
#include "serial/sim/marlin.h"
#include "serial/sim/moves.h"
#include "serial/sim/prusa_pausing.h"
#include "serial/sim/settings_commands.h"
#include "serial/sim/texts.h"
#include "serial/sim/user_waits.h"

namespace spinneret::serial::sim {
namespace {

bool waitsForMoves(const gcode::Command& command) {
    const int code = command.number();
    const bool releasesMotors = (code == 18 || code == 84) && !command.has('S');
    const bool switchesLaser = code >= 3 && code <= 5;
    return command.letter() == 'M' && (releasesMotors || switchesLaser || code == 400);
}

}  // namespace

Routine Marlin::runCommand(Intake::Queued queued) {
    const gcode::Command command(queued.command);
    if (!board_.codes.has(command.letter(), command.number())) {
        board_.out += unknownText(board_.build.firmware, queued.command);
        co_return;
    }
    if (observer_ && !command.is('M', 112)) {
        observer_(queued.command, queued.number.has_value());
    }
    if (waitsForMoves(command)) {
        co_yield board_.untilStill();
    }
    std::optional<Routine> rest;
    if (command.letter() == 'G') {
        rest = startG(command);
    } else if (command.letter() == 'M') {
        rest = startM(command, queued.command);
    } else {
        board_.axes.run(command);
        rest = changeTool();
    }
    if (rest) {
        co_yield std::move(*rest);
    }
    if (command.is('G', 29) && buddy_ != nullptr && board_.build.probeFails) {
        // It says nothing of the cause, which only its display shows.
        buddy_->pauseAtDisplay();
    }
}

std::optional<Routine> Marlin::startG(const gcode::Command& command) {
    switch (command.number()) {
        case 0:
        case 1:
        case 2:
        case 3:
            return planMove(board_, command);
        case 4:
            return dwell(gcode::waitSeconds(command));
        case 28:
            return homeAxes(board_, command);
        case 29:
        case 80:
            return probeBed(board_, command);
        case 92:
            return declarePosition(board_, command);
        default:
            board_.axes.run(command);
            return std::nullopt;
    }
}

std::optional<Routine> Marlin::startM(const gcode::Command& command, std::string_view line) {
    if (command.number() == 303) {
        return tuneHeater(board_, command);
    }
    if (const auto heat = board_.axes.run(command).heat) {
        return setTemperature(board_, *heat);
    }
    switch (command.number()) {
        case 0:
        case 1:
            return stopForUser(board_, command, line);
        case 81:
            return switchOff();
        case 105:
            reportTemperatures();
            return std::nullopt;
        case 112:
            actEarly(command);
            return std::nullopt;
        case 125:
            return parkAndWait(board_);
        case 226:
            return waitForPin(board_, command);
        case 410:
            actEarly(command);
            return dwell(1);
        case 600:
            return changeFilament(board_, "");
        default:
            setOrReport(board_, command);
            return startPrintControl(command);
    }
}

std::optional<Routine> Marlin::startPrintControl(const gcode::Command& command) {
    const int code = command.number();
    if (code == 25 || code == 601) {
        return pausing_->pause();
    }
    if (code == 24 || code == 602) {
        return pausing_->resume();
    }
    if (code == 27) {
        const auto file = command.has('C') ? board_.card.fileText() : std::nullopt;
        board_.out += file.value_or(pausing_->statusText());
    } else if (code == 603 && prusa_ != nullptr) {
        prusa_->cancel();
    } else if (code == 604 && buddy_ != nullptr) {
        buddy_->cancel();
    }
    return std::nullopt;
}

/// Its answer holds its `ok`, so Marlin 1.1 does not count it as activity.
void Marlin::reportTemperatures() {
    const std::string temperatures = board_.heaters.report(state().tool, board_.now);
    board_.popCommand();
    if (prusa_ == nullptr) {
        board_.say("ok" + temperatures);
        return;
    }
    board_.say("ok " + temperatures);
    board_.inactivity.noteCommand(board_.now);
    // Prusa-Firmware then takes the next command in its queue for the one that needs an `ok`.
    if (!board_.intake.queue().empty()) {
        board_.say("ok");
    }
}

Routine Marlin::dwell(double seconds) {
    co_yield board_.untilStill();
    board_.inactivity.noteCommand(board_.now);
    co_yield board_.dwell(seconds);
}

Routine Marlin::changeTool() {
    if (board_.build.hotends > 1 || board_.build.singleNozzle || prusa_ != nullptr) {
        co_yield board_.untilStill();
        board_.say(fmt::format("echo:Active Extruder: {}", state().tool));
    }
}

Routine Marlin::switchOff() {
    board_.heaters.turnOff(board_.now);
    co_yield board_.untilStill();
    if (board_.build.powerSwitch) {
        board_.acknowledge();
        halt();
        powered_ = false;
    }
}

}  // namespace spinneret::serial::sim
