#include "core/slicer/nonplanar/flatten.h"

#include <fmt/core.h>

#include <unordered_map>

#include "core/base/error.h"
#include "core/base/limits.h"

namespace spinneret::nonplanar {
namespace {

using mesh::Triangle;

/// In mm. A shorter edge is judged by its middle alone.
constexpr double kLongEdge = 1;
constexpr int kGenerationsInTolerance = 20;

void requireFewEnough(double triangles) {
    if (triangles > limits::kTriangles) {
        throw LimitError(
            fmt::format("Bending the model takes more triangles than the limit of {} million. Use "
                        "a smaller subdivide, or a larger curve_tolerance.",
                        limits::kTriangles / 1'000'000));
    }
}

/// Whether an edge is halved depends on its ends alone, so the faces on both sides agree.
class Flattener {
public:
    Flattener(std::vector<Vec3> vertices, const Geometry& geometry, double tolerance)
        : real_(std::move(vertices)),
          generations_(real_.size()),
          geometry_(geometry),
          tolerance_(tolerance) {
        flat_.vertices.resize(real_.size());
        std::ranges::transform(real_, flat_.vertices.begin(),
                               [&](const Vec3& point) { return geometry.forward(point); });
    }

    void add(const Triangle& triangle, std::size_t passes) {
        if (passes == 0) {
            refine(triangle);
            return;
        }
        const auto [a, b, c] = triangle;
        const Triangle middle{middleOf(a, b), middleOf(b, c), middleOf(c, a)};
        for (const Triangle& quarter :
             {Triangle{a, middle[0], middle[2]}, Triangle{b, middle[1], middle[0]},
              Triangle{c, middle[2], middle[1]}, middle}) {
            add(quarter, passes - 1);
        }
    }

    mesh::Mesh take() {
        return std::move(flat_);
    }

private:
    void refine(Triangle triangle) {
        const auto lengthOf = [&](std::size_t edge) {
            return distance(real_[triangle.at(edge)], real_[triangle.at((edge + 1) % 3)]);
        };
        std::optional<std::size_t> longest;
        for (std::size_t edge = 0; edge < 3; ++edge) {
            if ((!longest || lengthOf(edge) > lengthOf(*longest)) &&
                strays(triangle.at(edge), triangle.at((edge + 1) % 3))) {
                longest = edge;
            }
        }
        if (!longest) {
            flat_.triangles.push_back(triangle);
            requireFewEnough(static_cast<double>(flat_.triangles.size()));
            return;
        }
        std::ranges::rotate(triangle, triangle.begin() + *longest);
        const std::uint32_t middle = middleOf(triangle[0], triangle[1]);
        refine({triangle[0], middle, triangle[2]});
        refine({middle, triangle[1], triangle[2]});
    }

    bool strays(std::uint32_t one, std::uint32_t other) const {
        const auto [from, to] = std::minmax(one, other);
        const double length = distance(real_[from], real_[to]);
        // Slivers can close in for ever on an edge that only just holds, so late ones get more
        // slack.
        const int late = std::max(generations_[from], generations_[to]) - kGenerationsInTolerance;
        const double tolerance = late > 0 ? tolerance_ * std::pow(1.5, late) : tolerance_;
        if (length < 4 * tolerance || length > geometry_.traits().grain) {
            return length >= 4 * tolerance;
        }
        const Vec3& start = flat_.vertices[from];
        const Vec3 end = geometry_.beside(flat_.vertices[to], start);
        const auto straysAt = [&](double share) {
            return distance(geometry_.inverse(between(start, end, share)),
                            between(real_[from], real_[to], share)) > tolerance;
        };
        return straysAt(0.5) || (length > kLongEdge && (straysAt(0.25) || straysAt(0.75)));
    }

    std::uint32_t middleOf(std::uint32_t one, std::uint32_t other) {
        const auto [from, to] = std::minmax(one, other);
        const auto [entry, isNew] = middles_.try_emplace(std::uint64_t{from} << 32U | to,
                                                         static_cast<std::uint32_t>(real_.size()));
        if (isNew) {
            real_.push_back(between(real_[from], real_[to], 0.5));
            generations_.push_back(std::max(generations_[from], generations_[to]) + 1);
            flat_.vertices.push_back(geometry_.forward(real_.back()));
        }
        return entry->second;
    }

    std::vector<Vec3> real_;
    /// For each vertex, how many halvings have led to it.
    std::vector<int> generations_;
    const Geometry& geometry_;
    double tolerance_;
    mesh::Mesh flat_;
    std::unordered_map<std::uint64_t, std::uint32_t> middles_;
};

}  // namespace

mesh::Mesh flatten(mesh::Mesh mesh, const Geometry& geometry, double tolerance,
                   std::size_t passes) {
    requireFewEnough(static_cast<double>(mesh.triangles.size()) * std::pow(4, passes));
    Flattener flattener(std::move(mesh.vertices), geometry, tolerance);
    for (const Triangle& triangle : mesh.triangles) {
        flattener.add(triangle, passes);
    }
    return flattener.take();
}

}  // namespace spinneret::nonplanar
