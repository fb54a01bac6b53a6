#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace spinneret::generator {

/// A spun shape from the side, as its solver has laid it out. Lengths are in mm.
struct Outline {
    struct Turn {
        double z = 0;
        double radius = 0;
        /// From the turn below: up, and outward.
        double rise = 0;
        double step = 0;
    };

    /// As it was read: [radius, z].
    std::vector<std::array<double, 2>> profile;
    /// From the bed up. Of very many, only some at even intervals.
    std::vector<Turn> turns;
    /// The heights, [from, to], at which it is too shallow to print well.
    std::vector<std::array<double, 2>> troubles;
    std::size_t sides = 0;
    /// The limits of `rise` and `step`.
    double layerHeight = 0;
    double overhang = 0;
};

}  // namespace spinneret::generator
