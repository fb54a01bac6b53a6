#include "core/geometry/mesh/lathe.h"

namespace spinneret::mesh {

Mesh lathe(const std::vector<Vec3>& outline, std::uint32_t sides) {
    Mesh mesh;
    const auto count = static_cast<std::uint32_t>(outline.size());
    for (std::uint32_t side = 0; side < sides; ++side) {
        const double angle = kFullTurn * side / sides;
        const std::uint32_t here = side * count;
        const std::uint32_t next = (side + 1) % sides * count;
        for (std::uint32_t from = 0; from < count; ++from) {
            const std::uint32_t to = (from + 1) % count;
            const Vec3& point = outline[from];
            mesh.vertices.push_back(
                {point.x * std::cos(angle), point.x * std::sin(angle), point.z});
            mesh.triangles.push_back({here + from, next + from, next + to});
            mesh.triangles.push_back({here + from, next + to, here + to});
        }
    }
    return mesh;
}

}  // namespace spinneret::mesh
