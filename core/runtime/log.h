#pragma once

#include <string_view>

/// The daemon's log, on standard error. A message always stays on one line, whatever it quotes.
namespace spinneret::log {

void info(std::string_view message);
void warn(std::string_view message);
void error(std::string_view message);

}  // namespace spinneret::log
