#pragma once

#include <string>
#include <vector>

#include "core/base/machine.h"
#include "serial/driver/scripts.h"

namespace spinneret::fleet {

/// Lines that a person typed, as the printer should get them. Throws InputError for one that is no
/// command, holds a line break, or heats past the machine's limits.
serial::Script checkCommands(const std::vector<std::string>& lines, const MachineLimits& machine);

}  // namespace spinneret::fleet
