#pragma once

#include <cstdint>
#include <vector>

namespace spinneret::resin {

/// A rectangle of tiles, from the first of each to before the end.
struct Patch {
    std::size_t firstColumn = 0;
    std::size_t endColumn = 0;
    std::size_t firstRow = 0;
    std::size_t endRow = 0;
};

/// Rectangles that hold all the marked tiles, and do not touch each other.
std::vector<Patch> findPatches(std::vector<std::uint8_t> marked, std::size_t columns);

}  // namespace spinneret::resin
