#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "serial/sim/board.h"

/// The longer answers of the simulated firmware, each with its line ends.
namespace spinneret::serial::sim {

std::string bootText(const Board& board);

/// M115.
std::string identityText(const Board& board);

/// M503.
std::string settingsText(const Board& board);

/// M420 V.
std::string meshText();

/// M114.
std::string positionText(const Board& board);

/// M118, given everything after the code.
std::string echoText(Firmware firmware, std::string_view message);

std::string promptText(std::string_view question, std::initializer_list<std::string_view> buttons);

/// What comes before the `ok` for a command that it does not know, which may be nothing.
std::string unknownText(Firmware firmware, std::string_view line);

/// What it says as it halts for `cause`.
std::string haltText(const Board& board, std::string_view cause);

/// The causes of a halt, as single lines with no end.
std::string emergencyStopCause(const Dialect& dialect);
std::string inactivityCause(const Dialect& dialect, std::string_view currentCommand);

/// One word.
std::string_view onOffText(const Dialect& dialect, bool on);

}  // namespace spinneret::serial::sim
