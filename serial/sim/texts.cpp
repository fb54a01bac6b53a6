#include "serial/sim/texts.h"

#include <fmt/core.h>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial::sim {

std::string bootText() {
    return "start\nPowerUp\nMarlin 2.1.2 (Spinneret simulator)\n"
           "echo: Free Memory: 4096  PlannerBufferBytes: 1232\n" +
           settingsText({});
}

std::string identityText(const Build& build) {
    return fmt::format(
        "FIRMWARE_NAME:Marlin 2.1.2 (Spinneret simulator) PROTOCOL_VERSION:1.0 "
        "MACHINE_TYPE:Simulator KINEMATICS:Cartesian EXTRUDER_COUNT:{}\n"
        "Cap:EEPROM:0\nCap:AUTOREPORT_TEMP:{:d}\nCap:EMERGENCY_PARSER:{:d}\nCap:SDCARD:0\n"
        "Cap:HOST_ACTION_COMMANDS:{:d}\nCap:THERMAL_PROTECTION:{:d}\nCap:ARCS:{:d}\n"
        "Cap:BUILD_PERCENT:{:d}\nCap:CHAMBER_TEMPERATURE:{:d}\n",
        build.hotends, build.autoReport, build.emergencyParser, build.hostActions,
        build.thermalProtection, build.arcs, build.progress, build.chamber);
}

std::string settingsText(const motion::Limits& limits) {
    std::string text = "echo:; Steps per unit:\n";
    const std::string report = limits.report();
    for (const std::string_view line : text::split(report, "\n")) {
        text += "echo: ";
        for (std::string_view word : text::split(line, " ")) {
            const char letter = word.front();
            word.remove_prefix(1);
            text += letter == 'M'
                        ? fmt::format(" M{}", word)
                        : fmt::format(" {}{:.2f}", letter, text::parseNumber(word).value_or(0));
        }
        text += '\n';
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

std::string positionText(const gcode::MachineState& state) {
    const Vec3 machine = state.machinePosition();
    return fmt::format("X:{:.2f} Y:{:.2f} Z:{:.2f} E:{:.2f} Count X:{:.0f} Y:{:.0f} Z:{:.0f}\n",
                       state.position.x, state.position.y, state.position.z, state.extruderPosition,
                       machine.x * 80, machine.y * 80, machine.z * 400);
}

std::string echoText(std::string_view message) {
    bool echo = false;
    bool action = false;
    while (message.starts_with("E1") || message.starts_with("A1") || message.starts_with("P0")) {
        echo = echo || message.front() == 'E';
        action = action || message.front() == 'A';
        message = text::trim(message.substr(2));
    }
    return fmt::format("{}{}{}\r\n", echo ? "echo:" : "", action ? "//" : "", message);
}

std::string promptText(std::string_view question, std::initializer_list<std::string_view> buttons) {
    std::string text = fmt::format("//action:prompt_end\n//action:prompt_begin {}\n", question);
    for (const std::string_view button : buttons) {
        text += fmt::format("//action:prompt_button {}\n", button);
    }
    return text + "//action:prompt_show\n";
}

}  // namespace spinneret::serial::sim
