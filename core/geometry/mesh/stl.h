#pragma once

#include <functional>

#include "core/base/bytes.h"
#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

/// Takes a triangle whose corners go anticlockwise as seen from outside.
using TriangleSink = std::function<void(const Vec3&, const Vec3&, const Vec3&)>;

/// Writes binary STL. `triangles` is run twice, so that no mesh is held in memory. A triangle with
/// two corners in one place is left out. Throws LimitError before it writes anything.
void writeStl(const std::function<void(const TriangleSink&)>& triangles, ByteSink& sink);
void writeStl(const Mesh& mesh, ByteSink& sink);

/// Two triangles, from corners that go anticlockwise as seen from outside.
inline void addQuad(const TriangleSink& sink, const Vec3& a, const Vec3& b, const Vec3& c,
                    const Vec3& d) {
    sink(a, b, c);
    sink(a, c, d);
}

}  // namespace spinneret::mesh
