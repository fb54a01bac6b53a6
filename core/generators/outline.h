#pragma once

#include <array>
#include <vector>

namespace spinneret::generators {

/// A spun shape from the side, as its solver has laid it out. Lengths are in mm.
struct Outline {
    struct Turn {
        double z = 0;
        double radius = 0;
        /// From the turn below: up, and at most sideways.
        double rise = 0;
        double step = 0;
    };

    /// At `angle` degrees the wall lies at a turn's radius × scale − cut.
    struct SectionPoint {
        double angle = 0;
        double scale = 1;
        double cut = 0;
    };

    /// As it was read: [radius, z].
    std::vector<std::array<double, 2>> profile;
    /// From the bed up. Of very many, only some at even intervals.
    std::vector<Turn> turns;
    /// The heights, [from, to], at which it is too shallow to print well.
    std::vector<std::array<double, 2>> troubles;
    std::vector<SectionPoint> section;
    /// In degrees.
    double twistPerMm = 0;
    bool hasFloor = false;
    /// The limits of `rise` and `step`.
    double layerHeight = 0;
    double overhang = 0;
};

}  // namespace spinneret::generators
