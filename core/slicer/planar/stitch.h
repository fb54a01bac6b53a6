#pragma once

#include "core/slicer/planar/options.h"

namespace spinneret::slicer {

/// Joins loose chains end to end, across the narrowest gaps first, and adds them to `rings`.
/// Returns those that were still open once mere cracks had been closed.
std::vector<Line> stitch(std::vector<Line> chains, Polygons& rings);

}  // namespace spinneret::slicer
