#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace emulator {

/// As the data sheet names it: {'D', 7} is PD7.
struct Pin {
    char port = 'A';
    int bit = 0;
};

struct Axis {
    Pin step;
    Pin direction;
    bool inverted = false;
    double stepsPerMm = 0;
    /// The firmware's coordinate of the place where the endstops trigger.
    double home = 0;
    std::vector<Pin> endstops;
    /// The axis runs against a hard stop, and its endstop is the driver's report of a stall.
    bool sensorless = false;
};

struct HeaterWiring {
    /// None for a heater that hangs on the PWM output B of timer 0.
    std::optional<Pin> pin;
    int channel = 0;
    /// Fitted to the firmware's table at printing temperatures.
    double thermistorBeta = 4180;
};

struct FilamentSensor {
    Pin pin;
    int channel = 0;
};

struct AnalogLevel {
    int channel = 0;
    double volts = 0;
};

struct StoredByte {
    std::uint16_t address = 0;
    std::uint8_t value = 0;
};

/// All that a firmware image takes for granted about the machine that it runs in.
struct Printer {
    std::string_view name;
    const char* chip = nullptr;
    int baud = 0;
    /// X, Y, Z and E.
    std::array<Axis, 4> axes;
    bool stepsOnBothEdges = false;
    bool endstopsTriggerHigh = false;
    HeaterWiring nozzle;
    HeaterWiring bed;
    std::optional<Pin> knob;
    Pin cardSelect;
    std::optional<Pin> cardDetect;
    std::optional<Pin> flashSelect;
    /// What the SPI bus reads while neither the card nor the flash is selected.
    std::uint8_t idleBus = 0xff;
    std::optional<FilamentSensor> filamentSensor;
    std::vector<AnalogLevel> analogLevels;
    std::vector<StoredByte> eeprom;
};

/// Throws for an unknown name, with the known ones.
Printer findPrinter(std::string_view name);

}  // namespace emulator
