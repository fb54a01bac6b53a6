#pragma once

#include <string>
#include <vector>

namespace spinneret::serial {

/// Commands as gcode::cleanLine() leaves them.
using Script = std::vector<std::string>;

inline void append(Script& script, const Script& more) {
    script.insert(script.end(), more.begin(), more.end());
}

}  // namespace spinneret::serial
