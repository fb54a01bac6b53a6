#include "core/geometry/mesh/clip.h"

#include <optional>
#include <unordered_map>

namespace spinneret::mesh {
namespace {

class PlaneClipper {
public:
    PlaneClipper(const Mesh& mesh, const Vec3& point, const Vec3& normal)
        : mesh_(mesh), beyond_(mesh.vertices.size()), keptAs_(mesh.vertices.size()) {
        for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
            beyond_[vertex] = dot(mesh.vertices[vertex] - point, normal);
            if (beyond_[vertex] <= 0) {
                keptAs_[vertex] = addVertex(mesh.vertices[vertex]);
            }
        }
    }

    Mesh run() {
        for (const Triangle& triangle : mesh_.triangles) {
            add(triangle);
        }
        return std::move(kept_);
    }

private:
    void add(const Triangle& triangle) {
        std::array<std::uint32_t, 4> corners{};
        std::size_t count = 0;
        std::optional<std::uint32_t> leaves;
        std::uint32_t returns = 0;
        std::uint32_t from = triangle[2];
        for (const std::uint32_t to : triangle) {
            if (beyond_[from] <= 0 && beyond_[to] > 0) {
                leaves = crossingOf(from, to);
                corners.at(count++) = *leaves;
            } else if (beyond_[from] > 0 && beyond_[to] <= 0) {
                returns = crossingOf(to, from);
                corners.at(count++) = returns;
            }
            if (beyond_[to] <= 0) {
                corners.at(count++) = keptAs_[to];
            }
            from = to;
        }
        for (std::size_t corner = 2; corner < count; ++corner) {
            kept_.triangles.push_back({corners[0], corners.at(corner - 1), corners.at(corner)});
        }
        if (leaves) {
            hub_ = hub_ ? *hub_ : addVertex(kept_.vertices[*leaves]);
            kept_.triangles.push_back({*hub_, returns, *leaves});
        }
    }

    std::uint32_t crossingOf(std::uint32_t inside, std::uint32_t outside) {
        const auto [entry, isNew] = crossings_.try_emplace(std::uint64_t{inside} << 32U | outside);
        if (isNew) {
            entry->second =
                addVertex(between(mesh_.vertices[inside], mesh_.vertices[outside],
                                  beyond_[inside] / (beyond_[inside] - beyond_[outside])));
        }
        return entry->second;
    }

    std::uint32_t addVertex(Vec3 point) {
        kept_.vertices.push_back(point);
        return static_cast<std::uint32_t>(kept_.vertices.size() - 1);
    }

    const Mesh& mesh_;
    std::vector<double> beyond_;
    std::vector<std::uint32_t> keptAs_;
    Mesh kept_;
    std::unordered_map<std::uint64_t, std::uint32_t> crossings_;
    /// The corner that all triangles of the cut share.
    std::optional<std::uint32_t> hub_;
};

}  // namespace

Mesh clipped(const Mesh& mesh, const Vec3& point, const Vec3& normal) {
    return PlaneClipper(mesh, point, normal).run();
}

Mesh clipped(Mesh mesh, const Box& box) {
    if (std::ranges::all_of(mesh.vertices,
                            [&](const Vec3& vertex) { return box.contains(vertex); })) {
        return mesh;
    }
    for (const auto coordinate : kCoordinates) {
        Vec3 normal;
        normal.*coordinate = 1;
        mesh = clipped(clipped(mesh, box.max, normal), box.min, normal * -1);
    }
    return mesh;
}

}  // namespace spinneret::mesh
