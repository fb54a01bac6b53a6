#pragma once

#include "server/fleet/fleet.h"

namespace spinneret {

/// Makes sure that there is a simulated printer, and gives it the sample vase unless it has work
/// waiting. `then` is called once that job is stored.
void startDemo(fleet::Fleet& fleet, const store::DataFolder& data, const fleet::Callback& then);

}  // namespace spinneret
