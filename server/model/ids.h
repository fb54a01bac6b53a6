#pragma once

#include <cstdint>

namespace spinneret {

using JobId = std::int64_t;
using PrinterId = std::int64_t;

}  // namespace spinneret
