#pragma once

#include <map>
#include <span>
#include <string_view>

#include "core/geometry/mesh/mesh.h"

/// What the readers share. Failures throw InputError, to which the caller adds the place.
namespace spinneret::mesh {

/// Collects triangles, and merges equal vertices.
class Builder {
public:
    /// For the triangles that follow.
    void useMaterial(const std::string& material);

    void add(const Vec3& a, const Vec3& b, const Vec3& c);

    /// As a fan, which encloses the right volume even if the face is not convex. `first` is the
    /// index that the format gives its first vertex.
    void addFace(std::span<const Vec3> vertices, std::span<const std::int64_t> corners,
                 std::int64_t first = 0);

    std::vector<Mesh> finish();

private:
    struct Volume {
        Mesh mesh;
        /// Open addressing: a vertex's index plus one, or 0. It is several times as fast and as
        /// small as std::unordered_map.
        std::vector<std::uint32_t> slots;

        std::uint32_t indexOf(const Vec3& point);
        std::uint32_t& slotFor(const Vec3& point);
    };

    std::vector<Volume> volumes_ = std::vector<Volume>(1);
    std::map<std::string, std::size_t> materials_;
    std::size_t current_ = 0;
    std::uint64_t count_ = 0;
};

void requireVertex(std::int64_t index, std::size_t count, std::int64_t first = 0);
void requireFewTriangles(std::uint64_t count);
void requireFewVertices(std::uint64_t count);

double readCoordinate(std::string_view written);
std::int64_t readIndex(std::string_view written);

}  // namespace spinneret::mesh
