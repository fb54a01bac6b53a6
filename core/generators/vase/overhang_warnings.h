#pragma once

#include "core/base/error.h"
#include "core/generators/vase/options.h"
#include "core/generators/vase/spiral.h"

namespace spinneret::vase {

struct Stretch {
    Spiral::Knot from;
    Spiral::Knot to;
};

/// Where turns rise less than the thinnest bead, they lie beside each other rather than on top.
std::vector<Stretch> findShallowStretches(const Spiral& spiral, const Options& options);

/// Warns of the parts of a profile that will not print well, with their heights.
void adviseOn(const Profile& profile, const Spiral& spiral, const Options& options,
              Warnings& warnings);

}  // namespace spinneret::vase
