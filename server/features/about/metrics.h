#pragma once

#include "server/fleet/fleet.h"

namespace spinneret::about {

/// In Prometheus's text format.
std::string formatMetrics(fleet::Fleet& fleet, std::uint64_t freeBytes);

}  // namespace spinneret::about
