#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "core/motion/limits.h"
#include "serial/sim/options.h"

/// The longer answers of the simulated firmware, each with its line ends.
namespace spinneret::serial::sim {

std::string bootText();

/// M115.
std::string identityText(const Build& build);

/// M503.
std::string settingsText(const motion::Limits& limits);

/// M420 V.
std::string meshText();

/// M114.
std::string positionText(const gcode::MachineState& state);

/// M118, given everything after the code.
std::string echoText(std::string_view message);

std::string promptText(std::string_view question, std::initializer_list<std::string_view> buttons);

}  // namespace spinneret::serial::sim
