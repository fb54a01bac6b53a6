#pragma once

#include <cstddef>
#include <functional>

namespace spinneret {

/// Calls `work` with each index below `count`, on every core. Rethrows what the lowest index threw.
void forEachInParallel(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace spinneret
