#pragma once

#include "core/geometry/mesh/mesh.h"
#include "core/slicer/planar/layer_heights.h"

namespace spinneret::slicer {

/// Outlines are thinned to this, in micrometres, which makes all later stages several times faster.
inline constexpr double kOutlineTolerance = 10;

/// A mesh at one height.
struct Section {
    /// They may overlap.
    Polygons rings;
    /// What holes in the mesh left open. The rings have these too, closed.
    std::vector<Line> unclosed;
    /// Those that end a whole period from where they start.
    std::vector<Line> winding;
};

/// All that the rings enclose, with the cracks between bodies closed.
Polygons solidOf(const Polygons& rings);

struct Cutting {
    /// If above 0, x comes round after so many mm, as on a cylinder that is unrolled.
    double period = 0;
    double tolerance = kOutlineTolerance;
};

/// Cuts each slab at its middle, and adds to its section.
void cutMesh(const mesh::Mesh& mesh, const std::vector<Slab>& slabs, std::vector<Section>& sections,
             const Cutting& how = {});

}  // namespace spinneret::slicer
