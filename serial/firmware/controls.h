#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/machine/machine_limits.h"
#include "serial/firmware/script.h"

/// What a person does at a printer's controls, and the commands behind that. Lengths are in mm, and
/// speeds in mm/s.
namespace spinneret::serial {
namespace control {

struct Jog {
    Vec3 by;
    double speed = 0;
};

/// A rapid move of the axes that are given.
struct Travel {
    std::array<std::optional<double>, 3> axes;
    bool isAbsolute = false;
    double speed = 0;
};

struct Home {
    /// Some of the letters X, Y and Z.
    std::string axes;
};

struct Extrude {
    double length = 0;
    double speed = 0;
};

struct SetTemperature {
    /// "bed", "chamber", or "tool" and a digit.
    std::string heater;
    double celsius = 0;
};

struct SetFan {
    /// From 0 to 255.
    double speed = 0;
};

struct SetSpeedFactor {
    double percent = 100;
};

struct SetFlowFactor {
    double percent = 100;
};

struct SelectTool {
    std::size_t tool = 0;
};

}  // namespace control

using Control = std::variant<control::Jog, control::Travel, control::Home, control::Extrude,
                             control::SetTemperature, control::SetFan, control::SetSpeedFactor,
                             control::SetFlowFactor, control::SelectTool>;
using Controls = std::vector<Control>;

/// It may change modes, which a session restores. Throws InputError for a heater that is none.
Script scriptFor(const Controls& controls);

/// Lines that a person typed, as the printer should get them. Throws InputError for one that is no
/// command, holds a line break, or heats past the machine's limits.
Script checkCommands(const std::vector<std::string>& lines, const MachineLimits& machine);

/// What decides whether commands may be sent in a printer's present state.
struct Consequences {
    bool moves = false;
    bool homesZ = false;
    bool stopsInEmergency = false;
    /// They do nothing but answer a firmware that waits for a person.
    bool onlyAnswers = false;
};

Consequences consequencesOf(const Script& commands);

}  // namespace spinneret::serial
