#pragma once

#include "core/toolpath/toolpath.h"

namespace spinneret::toolpath {

/// How far an arc may lie from the beads that it replaces, in mm. They are themselves chords that
/// sag by up to 0.01 from the true curve, so it is this much closer to their ends.
inline constexpr double kArcTolerance = 0.003;

/// `path` with each run of like beads that lies on a circle or a helix as one arc.
Path withArcs(const Path& path);

}  // namespace spinneret::toolpath
