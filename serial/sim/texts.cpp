#include "serial/sim/texts.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial::sim {
namespace {

bool isBuiltWith(const Board& board, std::string_view capability) {
    const Build& build = board.build;
    const bool levels = board.codes.has('G', 29);
    const std::initializer_list<std::pair<std::string_view, bool>> options{
        {"ARCS", build.arcs},
        {"AUTOLEVEL", levels},
        {"AUTOREPORT_TEMP", build.autoReport},
        {"BUILD_PERCENT", build.progress},
        {"CHAMBER_TEMPERATURE", build.chamber},
        {"EMERGENCY_PARSER", build.emergencyParser},
        {"HOST_ACTION_COMMANDS", build.hostActions},
        {"LEVELING_DATA", levels},
        {"PROMPT_SUPPORT", build.hostActions},
        {"SDCARD", board.codes.has('M', 27)},
        {"SOFTWARE_POWER", build.powerSwitch},
        {"THERMAL_PROTECTION", build.thermalProtection},
        {"Z_PROBE", levels}};
    return std::ranges::count(options, std::pair(capability, true)) > 0;
}

/// A line of Limits::report(), as the firmware prints it.
std::string settingLine(const Board& board, std::string_view line) {
    const bool wholeNumbers = line.starts_with("M201") && !board.dialect.isMarlin2();
    std::string text = "echo: ";
    for (std::string_view word : text::split(line, " ")) {
        char letter = word.front();
        if (letter == 'B' && board.is(Firmware::Marlin119)) {
            letter = 'Q';
        }
        word.remove_prefix(1);
        text += fmt::format(" {}{:.{}f}", letter, text::parseNumber(word).value_or(0),
                            letter == 'M' || wholeNumbers ? 0 : 2);
    }
    return text + '\n';
}

}  // namespace

std::string bootText(const Board& board) {
    std::string text(board.dialect.banner);
    text += "echo: Free Memory: 4096  PlannerBufferBytes: 1232\n";
    const bool listsSettings = !board.is(Firmware::Prusa) && !board.is(Firmware::Creality116);
    return listsSettings ? text + settingsText(board) : text;
}

std::string identityText(const Board& board) {
    std::string text = fmt::format("FIRMWARE_NAME:{} EXTRUDER_COUNT:{}", board.dialect.identity,
                                   board.build.singleNozzle ? 2 : board.build.hotends);
    if (board.is(Firmware::Prusa)) {
        text += " UUID:00000000-0000-0000-0000-000000000000";
    } else if (!board.dialect.isMarlin2()) {
        text += " UUID:cede2a2f-41a2-4748-9b12-c55c62f367ff";
    }
    text += '\n';
    for (const std::string_view capability : text::split(board.dialect.capabilities, " ")) {
        text += text::contains(capability, ":")
                    ? fmt::format("Cap:{}\n", capability)
                    : fmt::format("Cap:{}:{:d}\n", capability, isBuiltWith(board, capability));
    }
    return text;
}

std::string settingsText(const Board& board) {
    const bool prusa = board.is(Firmware::Prusa);
    std::string text =
        board.is(Firmware::Marlin21) ? "echo:; Steps per unit:\n" : "echo:Steps per unit:\n";
    const std::string report = board.settings.limits.report();
    for (const std::string_view line : text::split(report, "\n")) {
        if (prusa && line.starts_with("M203")) {
            text += "echo:Maximum feedrates - normal (mm/s):\n" + settingLine(board, line);
            text += "echo:Maximum feedrates - stealth (mm/s):\n";
            text += settingLine(board, "M203 X100 Y100 Z12 E120");
        } else if (prusa && line.starts_with("M201")) {
            text += "echo:Maximum acceleration - normal (mm/s2):\n" + settingLine(board, line);
            text += "echo:Maximum acceleration - stealth (mm/s2):\n";
            text += settingLine(board, "M201 X960 Y960 Z200 E5000");
        } else {
            text += settingLine(board, line);
        }
    }
    return text;
}

std::string meshText() {
    constexpr int kPoints = 5;
    std::string text = "Bilinear Leveling Grid:\n      0      1      2      3      4\n";
    for (int row = 0; row < kPoints; ++row) {
        text += fmt::format(" {}", row);
        for (int column = 0; column < kPoints; ++column) {
            // A bed that is a little tilted, and sags in the middle.
            const int fromMiddle = (row - 2) * (row - 2) + (column - 2) * (column - 2);
            text += fmt::format(" {:+.3f}", 0.03 * column - 0.02 * row + 0.012 * fromMiddle - 0.07);
        }
        text += '\n';
    }
    return text + '\n';
}

std::string positionText(const Board& board) {
    const gcode::MachineState& state = board.axes.state();
    const std::string declared =
        fmt::format("X:{:.2f} Y:{:.2f} Z:{:.2f} E:{:.2f}", state.position.x, state.position.y,
                    state.position.z, state.extruderPosition);
    // Up to 1.1.6, G92 sets the count of steps too.
    const bool oldCount = board.dialect.lines.reader < Reader::Marlin119;
    const Vec3 counted = oldCount ? state.position : state.machinePosition();
    if (board.is(Firmware::Prusa)) {
        return fmt::format("{} Count X: {:.2f} Y:{:.2f} Z:{:.2f} E:{:.2f}\n", declared, counted.x,
                           counted.y, counted.z, state.extruderPosition);
    }
    const motion::Axes& steps = board.settings.limits.stepsPerMm;
    return fmt::format("{} Count X:{:.0f} Y:{:.0f} Z:{:.0f}\n", declared, counted.x * steps[0],
                       counted.y * steps[1], counted.z * steps[2]);
}

std::string echoText(Firmware firmware, std::string_view message) {
    if (firmware == Firmware::Creality116) {
        return fmt::format("{}\n", message);
    }
    const bool marlin2 = dialectOf(firmware).isMarlin2();
    const bool knowsPorts = marlin2 || firmware == Firmware::Buddy;
    bool echo = false;
    bool action = false;
    while (message.starts_with("E1") || message.starts_with("A1") ||
           (knowsPorts && message.starts_with("P0"))) {
        echo = echo || message.front() == 'E';
        action = action || message.front() == 'A';
        message = text::trim(message.substr(2));
    }
    const std::string_view slashes = marlin2 || firmware == Firmware::Prusa ? "//" : "// ";
    return fmt::format("{}{}{}{}\n", echo ? "echo:" : "", action ? slashes : "", message,
                       marlin2 ? "\r" : "");
}

std::string promptText(std::string_view question, std::initializer_list<std::string_view> buttons) {
    std::string text = fmt::format("//action:prompt_end\n//action:prompt_begin {}\n", question);
    for (const std::string_view button : buttons) {
        text += fmt::format("//action:prompt_button {}\n", button);
    }
    return text + "//action:prompt_show\n";
}

std::string unknownText(Firmware firmware, std::string_view line) {
    const gcode::Command command(line);
    const bool isCode = command.letter() != '\0';
    if (firmware == Firmware::Prusa) {
        return isCode ? fmt::format("Unknown {} code: {}\n", command.letter(), line)
                      : fmt::format("echo:Unknown command: \"{}\"(2)\n", line);
    }
    if (isCode && firmware <= Firmware::Creality116) {
        return "";
    }
    return fmt::format("echo:Unknown command: \"{}\"\n", line);
}

std::string haltText(const Board& board, std::string_view cause) {
    constexpr std::string_view kHalted = "Error:Printer halted. kill() called!\n";
    std::string causeLine = cause.empty() ? "" : fmt::format("{}\n", cause);
    if (board.is(Firmware::Prusa)) {
        // It resets itself, and then shows the cause until the knob is pressed.
        return fmt::format("{}{}{}", kHalted, causeLine, bootText(board));
    }
    if (board.is(Firmware::Buddy)) {
        return causeLine;
    }
    return fmt::format("{}{}{}", causeLine, kHalted,
                       board.build.hostActions ? "//action:poweroff\n" : "");
}

std::string emergencyStopCause(const Dialect& dialect) {
    if (dialect.firmware == Firmware::Prusa) {
        return "M112 called. Emergency Stop.";
    }
    return dialect.isMarlin2() ? "echo:M112 Shutdown" : "";
}

std::string inactivityCause(const Dialect& dialect, std::string_view currentCommand) {
    if (dialect.firmware == Firmware::Prusa) {
        return "Inactivity Shutdown";
    }
    if (dialect.firmware == Firmware::Marlin110) {
        return "";
    }
    return fmt::format("Error:{}KILL caused by too much inactive time - current command: {}",
                       dialect.isMarlin2() ? "!! " : "", currentCommand);
}

std::string_view onOffText(const Dialect& dialect, bool on) {
    if (dialect.isMarlin1()) {
        return on ? "On" : "Off";
    }
    return on ? "ON" : "OFF";
}

}  // namespace spinneret::serial::sim
