#pragma once

namespace spinneret {

/// A regular polygon to draw in a model, so that the printed hole has the wanted size.
struct Polyhole {
    int sides = 0;
    /// Across the corners, in mm.
    double diameter = 0;
};

/// A polygon lies inside its circle, and a bead on a curve piles up on its inside. This makes up
/// for both, generously. Throws InputError unless `wanted` is larger than `tolerance`.
Polyhole polyholeFor(double wanted, double tolerance, double trackWidth);

}  // namespace spinneret
