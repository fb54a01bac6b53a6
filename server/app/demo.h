#pragma once

#include "server/fleet/fleet.h"

namespace spinneret {

/// Makes sure that there is a simulated printer, and gives it the sample vase unless it has work
/// waiting. It is done once that job is stored.
Task<> startDemo(fleet::Fleet& fleet, const store::DataFolder& data);

}  // namespace spinneret
