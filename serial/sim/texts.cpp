#include "serial/sim/texts.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace spinneret::serial::sim {

std::string bootText() {
    return "start\nPowerUp\nMarlin 2.1 (Spinneret simulator)\n"
           "echo: Free Memory: 4096  PlannerBufferBytes: 1232\n" +
           settingsText();
}

std::string identityText(const Build& build) {
    return fmt::format(
        "FIRMWARE_NAME:Marlin 2.1 (Spinneret simulator) PROTOCOL_VERSION:1.0 "
        "MACHINE_TYPE:Simulator KINEMATICS:Cartesian EXTRUDER_COUNT:{}\n"
        "Cap:EEPROM:0\nCap:AUTOREPORT_TEMP:{:d}\nCap:EMERGENCY_PARSER:{:d}\nCap:SDCARD:0\n"
        "Cap:HOST_ACTION_COMMANDS:{:d}\nCap:THERMAL_PROTECTION:{:d}\nCap:ARCS:1\nCap:CHAMBER_"
        "TEMPERATURE:{:d}\n",
        build.hotends, build.autoReport, build.emergencyParser, build.hostActions,
        build.thermalProtection, build.chamber);
}

std::string settingsText() {
    return "echo:; Steps per unit:\n"
           "echo:  M92 X80.00 Y80.00 Z400.00 E500.00\n"
           "echo:  M203 X300.00 Y300.00 Z5.00 E25.00\n"
           "echo:  M201 X3000.00 Y3000.00 Z100.00 E10000.00\n"
           "echo:  M204 P3000.00 R3000.00 T3000.00\n"
           "echo:  M205 B20000.00 S0.00 T0.00 J0.01\n";
}

std::string positionText(const gcode::MachineState& state) {
    const Vec3 machine = state.position - state.shift;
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
