#pragma once

#include <string>

namespace spinneret {

/// A file's name less its ending, which may be a double one such as `.gcode.3mf`.
std::string stemOf(std::string name);

/// A name that a person gave, as one line of valid text and at most 255 bytes. A longer one
/// keeps its ending.
std::string cleanName(std::string_view name);

}  // namespace spinneret
