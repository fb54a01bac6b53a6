#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/gcode/interpreter.h"

namespace spinneret::serial {

/// In °C. A figure is absent until the printer has reported it.
struct Reading {
    std::optional<double> actual;
    std::optional<double> target;

    bool operator==(const Reading&) const = default;
};

/// One temperature line, as the printer wrote it.
struct TemperatureReport {
    /// The bare `T:`, which is whichever tool is active or awaited.
    Reading active;
    /// Which tool that is, where the line says so.
    std::optional<std::size_t> activeTool;
    std::array<Reading, gcode::kMaxTools> tools;
    Reading bed;
    Reading chamber;
    /// The line belongs to an M109 or M190 that is still waiting.
    bool waiting = false;
};

/// Reads a line such as `T:24.9 /200.0 B:25.0 /0.0 @:127`. Anything else gives nothing.
std::optional<TemperatureReport> parseTemperatures(std::string_view line);

/// The latest that is known of every heater.
struct Temperatures {
    std::array<Reading, gcode::kMaxTools> tools;
    Reading bed;
    Reading chamber;

    /// Takes over the figures that `report` has, and keeps the others.
    void update(const TemperatureReport& report, std::size_t activeTool);

    /// How many hotends the printer has reported, and at least one.
    std::size_t toolCount() const;

    bool operator==(const Temperatures&) const = default;
};

}  // namespace spinneret::serial
