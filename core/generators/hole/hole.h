#pragma once

#include <string_view>

#include "core/settings/settings.h"

namespace spinneret::hole {

/// A regular polygon to draw in a model, so that the printed hole has the wanted size.
struct Hole {
    int sides = 0;
    /// Across the corners, in mm.
    double diameter = 0;
};

/// A polygon lies inside its circle, and a bead on a curve piles up on its inside. This makes up
/// for both, generously. Throws InputError unless `wanted` is larger than `tolerance`.
Hole compensate(double wanted, double tolerance, double trackWidth);

/// The diameter for a metric screw. Throws InputError if the table has none.
double screwDiameter(std::string_view screw, std::string_view fit);

/// These read the scope "hole".
double trackWidthOf(const settings::Settings& settings);
double wantedDiameterOf(const settings::Settings& settings);

}  // namespace spinneret::hole
