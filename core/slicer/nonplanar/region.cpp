#include "core/slicer/nonplanar/region.h"

#include "core/geometry/mesh/clip.h"
#include "core/geometry/mesh/lathe.h"

namespace spinneret::nonplanar {
namespace {

/// In mm. An endless shape ends this far beyond the model.
constexpr double kBeyondModel = 2;
constexpr std::uint32_t kConeSides = 180;

mesh::Mesh solidUnder(const Vec3& apex, double slope, const Box& space) {
    const double radius = levelLength(space.reachFrom(apex)) + kBeyondModel;
    const double rim = apex.z - radius * std::tan(slope);
    const double bottom = std::min({rim, apex.z, space.min.z}) - kBeyondModel;
    mesh::Mesh solid = mesh::lathe(
        {{0, 0, bottom}, {radius, 0, bottom}, {radius, 0, rim}, {0, 0, apex.z}}, kConeSides);
    solid.apply({.shift = {apex.x, apex.y, 0}});
    return solid;
}

}  // namespace

std::vector<mesh::Mesh> Region::solidsIn(const slicer::Scene& scene) const {
    std::vector<mesh::Mesh> solids;
    if (!halfSpaces.empty()) {
        mesh::Mesh& solid = solids.emplace_back(mesh::meshOf(scene.bounds.grown(kBeyondModel)));
        for (const HalfSpace& half : halfSpaces) {
            solid = mesh::clipped(solid, scene.origin + half.point, half.toward * -1);
        }
    }
    if (cone) {
        solids.push_back(solidUnder(scene.origin + cone->apex, cone->slope, scene.bounds));
    }
    if (mesh) {
        solids.push_back(mesh::joined({&scene.shape(*mesh), 1}));
    }
    return solids;
}

}  // namespace spinneret::nonplanar
