#pragma once

#include "core/generators/vase/profile.h"

/// What is done to a profile before it is solved.
namespace spinneret::vase {

/// A curve through the points whose z never falls, and whose radius stays within theirs.
Profile smoothed(const Profile& points);

/// With `count` grooves round it, evenly over its height and cut `depth` inward.
Profile rippled(const Profile& profile, int count, double depth);

}  // namespace spinneret::vase
