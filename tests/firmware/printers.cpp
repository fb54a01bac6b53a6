#include "tests/firmware/printers.h"

#include <stdexcept>
#include <string>

namespace emulator {
namespace {

/// Creality's Melzi board.
Printer ender3() {
    return {
        .name = "ender-3",
        .chip = "atmega1284p",
        .baud = 115200,
        .axes = {Axis{{'D', 7}, {'C', 5}, true, 80, 0, {{'C', 2}}},
                 Axis{{'C', 6}, {'C', 7}, true, 80, 0, {{'C', 3}}},
                 Axis{{'B', 3}, {'B', 2}, false, 400, 0, {{'C', 4}}},
                 Axis{{'B', 1}, {'B', 0}, true, 93}},
        .endstopsTriggerHigh = true,
        .nozzle = {Pin{'D', 5}, 7},
        .bed = {Pin{'D', 4}, 6},
        .knob = Pin{'C', 0},
        .cardSelect = {'A', 0},
    };
}

/// An MKS Gen L, which is wired as RAMPS is. Its firmware filters the endstops, so X and Y run
/// 0.4 mm past them to their homes at -2 and -5.
Printer sidewinderX1() {
    return {
        .name = "sidewinder-x1",
        .chip = "atmega2560",
        .baud = 250000,
        .axes = {Axis{{'F', 0}, {'F', 1}, false, 80.121, -1.6, {{'E', 5}}},
                 Axis{{'F', 6}, {'F', 7}, false, 80.121, -4.6, {{'J', 1}}},
                 Axis{{'L', 3}, {'L', 1}, true, 399.778, 0, {{'D', 3}}},
                 Axis{{'A', 4}, {'A', 6}, false, 445}},
        .nozzle = {Pin{'B', 4}, 13},
        .bed = {Pin{'H', 5}, 14},
        .cardSelect = {'B', 0},
    };
}

/// A Trigorilla. Both Z endstops follow the first Z motor.
Printer i3Mega() {
    return {
        .name = "i3-mega",
        .chip = "atmega2560",
        .baud = 250000,
        .axes = {Axis{{'F', 0}, {'F', 1}, true, 80, -5, {{'E', 5}}},
                 Axis{{'F', 6}, {'F', 7}, false, 80, 0, {{'L', 7}}},
                 Axis{{'L', 3}, {'L', 1}, false, 400, 0, {{'D', 3}, {'L', 6}}},
                 Axis{{'A', 4}, {'A', 6}, false, 92.6}},
        .nozzle = {Pin{'B', 4}, 13, 4375},
        .bed = {Pin{'H', 5}, 14},
        .cardSelect = {'B', 0},
    };
}

/// The settings of an MK3S that has been set up. With none, it waits in its wizard.
std::vector<StoredByte> mk3sSettings() {
    std::vector<StoredByte> settings{
        {0x0ffe, 0},     // English has been chosen.
        {0x0f5f, 0},     // The wizard has run.
        {0x0ca6, 0x1f},  // So has every calibration.
        {0x0f87, 0},     // No fan check: the fans have no tachometers here.
        {0x0f67, 1},     // The filament sensor is on.
        {0x0f07, 0},     // It loads no filament by itself.
    };
    // Without a serial number, the firmware asks its USB chip for one on the host's line.
    std::uint16_t address = 0x0d15;
    for (const char letter : std::string_view("CZPX0000X000XC00000")) {
        settings.push_back({address++, static_cast<std::uint8_t>(letter)});
    }
    settings.push_back({address, 0});
    return settings;
}

/// An Einsy, with TMC2130 drivers.
Printer mk3s() {
    return {
        .name = "mk3s",
        .chip = "atmega2560",
        .baud = 115200,
        .axes = {Axis{{'C', 0}, {'L', 0}, true, 100, -0.56, {{'K', 2}}, true},
                 Axis{{'C', 1}, {'L', 1}, false, 100, -4.56, {{'K', 7}}, true},
                 Axis{{'C', 2}, {'L', 2}, true, 400, 0, {{'B', 4}}},
                 Axis{{'C', 3}, {'L', 6}, false, 280}},
        .stepsOnBothEdges = true,
        .endstopsTriggerHigh = true,
        .nozzle = {Pin{'E', 5}, 0, 4375},
        .bed = {std::nullopt, 2},
        .knob = Pin{'H', 6},
        .cardSelect = {'J', 6},
        .cardDetect = Pin{'J', 0},
        .flashSelect = Pin{'C', 5},
        // The motor drivers share the bus, and a set bit would be a fault of theirs.
        .idleBus = 0,
        .filamentSensor = FilamentSensor{{'K', 0}, 8},
        // A spare input, the probe's and the board's thermistors, and the two supplies.
        .analogLevels = {{1, 4.75}, {3, 4.75}, {6, 3.4}, {4, 2.2}, {9, 2.2}},
        .eeprom = mk3sSettings(),
    };
}

}  // namespace

Printer findPrinter(std::string_view name) {
    std::string known;
    for (const Printer& printer : {ender3(), sidewinderX1(), i3Mega(), mk3s()}) {
        if (printer.name == name) {
            return printer;
        }
        known += " " + std::string(printer.name);
    }
    throw std::runtime_error("There is no board " + std::string(name) + ". There are:" + known);
}

}  // namespace emulator
