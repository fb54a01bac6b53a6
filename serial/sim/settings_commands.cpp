#include "serial/sim/settings_commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "serial/sim/moves.h"
#include "serial/sim/texts.h"

namespace spinneret::serial::sim {
namespace {

void setTimer(Board& board, int code, double seconds) {
    const Duration interval = fromSeconds(std::min(std::floor(seconds), 60.0));
    if (code == 113) {
        board.busyTimer.set(board.build.keepAlive ? interval : Duration{}, board.now);
    } else if (code == 155) {
        board.reportTimer.set(interval, board.now);
    } else if (code == 86) {
        board.safetyTimer.set(fromSeconds(seconds), board.now);
    } else if (code == 85) {
        board.inactivity.setLimit(fromSeconds(seconds), board.now);
    } else {
        board.inactivity.setMotorHold(fromSeconds(seconds), board.now);
    }
}

void setOrReportTimer(Board& board, const gcode::Command& command) {
    if (command.has('S')) {
        setTimer(board, command.number(), command.value('S').value_or(0));
    } else if (command.number() == 85 && board.is(Firmware::Marlin21)) {
        board.say(fmt::format("Inactivity timeout {:.0f} s.", toSeconds(board.inactivity.limit())));
    } else if (command.number() == 113) {
        board.say(fmt::format("echo:M113 S{:.0f}", toSeconds(board.busyTimer.interval())));
    }
}

void setLineNumber(Board& board, const gcode::Command& command) {
    if (const auto number = command.value('N')) {
        board.intake.setLastNumber(std::llround(*number));
    } else if (board.is(Firmware::Marlin21)) {
        board.say(fmt::format("Line: {}", board.intake.lastNumber()));
    }
}

void showProgress(Board& board, const gcode::Command& command) {
    if (!board.is(Firmware::Prusa)) {
        return;
    }
    constexpr std::string_view kLetters = "PRCQSD";
    auto& shown = board.settings.progress;
    for (std::size_t index = 0; index < kLetters.size(); ++index) {
        const double value = command.value(kLetters[index]).value_or(shown.at(index));
        shown.at(index) = static_cast<int>(std::clamp(value, -1.0, 32767.0));
    }
    const auto show = [&](std::string_view mode, std::size_t first) {
        board.say(fmt::format(
            "{} MODE: Percent done: {}; print time remaining in mins: {}; Change in mins: {}", mode,
            shown.at(first), shown.at(first + 1), shown.at(first + 2)));
    };
    show("NORMAL", 0);
    show("SILENT", 3);
}

void switchSoftEndstops(Board& board, const gcode::Command& command) {
    if (const auto wanted = command.value('S')) {
        board.axes.setSoftEndstops(*wanted != 0);
    }
    const bool on = board.axes.hasSoftEndstops();
    const std::string_view word = onOffText(board.dialect, on);
    if (!board.is(Firmware::Marlin21)) {
        const Vec3 least = board.axes.state().shift;
        const Vec3 most = least + Vec3{220, 220, 250};
        board.say(fmt::format(
            "echo:Soft endstops: {:3}  Min: X{:.2f} Y{:.2f} Z{:.2f}  Max: X{:.2f} Y{:.2f} Z{:.2f}",
            word, least.x, least.y, least.z, most.x, most.y, most.z));
    } else if (!command.has('S')) {
        board.say(fmt::format("  M211 S{:d} ; {}", on, word));
    }
}

void reportFactor(Board& board, const gcode::Command& command) {
    const gcode::MachineState& state = board.axes.state();
    const bool modern = board.dialect.isMarlin2() || board.is(Firmware::Buddy);
    if (command.hasWords()) {
        return;
    }
    if (command.number() == 220 && modern) {
        board.say(fmt::format("FR:{:.0f}%", state.speedFactor * 100));
    } else if (command.number() == 221 && (modern || board.is(Firmware::Marlin119))) {
        board.say(fmt::format("echo:E{} Flow: {:.0f}%", state.tool, state.flowFactor * 100));
    }
}

void allowColdExtrusion(Board& board, const gcode::Command& command) {
    Settings& settings = board.settings;
    if (board.is(Firmware::Prusa)) {
        // It has no P, and with no S it allows any temperature.
        settings.coldestExtrusion = command.value('S').value_or(0);
    } else if (command.hasAnyOf("PS")) {
        settings.coldestExtrusion = command.value('S').value_or(settings.coldestExtrusion);
        const bool allowed = command.has('P') && command.value('P') != 0;
        settings.extrudesCold = allowed || settings.coldestExtrusion == 0;
    } else {
        board.say(fmt::format("echo:Cold extrudes are {}abled (min temp {:.0f}C)",
                              settings.extrudesCold ? "en" : "dis", settings.coldestExtrusion));
    }
}

}  // namespace

void setOrReport(Board& board, const gcode::Command& command) {
    board.settings.limits.apply(command);
    switch (command.number()) {
        case 18:
        case 84:
        case 85:
        case 86:
        case 113:
        case 155:
            setOrReportTimer(board, command);
            break;
        case 73:
            showProgress(board, command);
            break;
        case 110:
            setLineNumber(board, command);
            break;
        case 114:
            board.out += positionText(board);
            break;
        case 115:
            // With U, Prusa-Firmware only compares its version with the one given.
            board.out += board.is(Firmware::Prusa) && command.has('U') ? "" : identityText(board);
            break;
        case 118:
            board.out += echoText(board.build.firmware, command.message());
            break;
        case 211:
            switchSoftEndstops(board, command);
            break;
        case 220:
        case 221:
            reportFactor(board, command);
            break;
        case 290:
            board.axes.babystep(std::clamp(command.value('Z').value_or(0), -2.0, 2.0));
            break;
        case 302:
            allowColdExtrusion(board, command);
            break;
        case 420:
            switchLevelling(board, command);
            break;
        case 501:
        case 503:
            board.out += settingsText(board);
            break;
        case 999:
            if (command.value('S').value_or(0) == 0) {
                board.intake.requestResend();
            }
            break;
        default:
            break;
    }
}

}  // namespace spinneret::serial::sim
