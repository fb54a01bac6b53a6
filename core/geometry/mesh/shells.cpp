#include "core/geometry/mesh/shells.h"

#include <map>
#include <numeric>

namespace spinneret::mesh {
namespace {

using DirectedEdge = std::pair<std::uint32_t, std::uint32_t>;

/// Vertices that hang together.
class VertexGroups {
public:
    explicit VertexGroups(std::size_t count) : parents_(count) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    std::uint32_t groupOf(std::uint32_t vertex) {
        while (parents_[vertex] != vertex) {
            vertex = parents_[vertex] = parents_[parents_[vertex]];
        }
        return vertex;
    }

    void join(std::uint32_t one, std::uint32_t other) {
        const std::uint32_t group = groupOf(other);
        parents_[groupOf(one)] = group;
    }

private:
    std::vector<std::uint32_t> parents_;
};

/// The edges that no face runs back along.
std::vector<DirectedEdge> rimsOf(const Mesh& mesh) {
    std::vector<DirectedEdge> forward;
    std::vector<DirectedEdge> backward;
    for (const auto& [a, b, c] : mesh.triangles) {
        forward.insert(forward.end(), {{a, b}, {b, c}, {c, a}});
        backward.insert(backward.end(), {{b, a}, {c, b}, {a, c}});
    }
    std::ranges::sort(forward);
    std::ranges::sort(backward);
    std::vector<DirectedEdge> rims;
    std::ranges::set_difference(forward, backward, std::back_inserter(rims));
    return rims;
}

/// Works upward from the rim's lowest vertex on both sides, so that each layer is closed by a
/// chord.
void closeHole(Mesh& mesh, std::vector<std::uint32_t> rim) {
    const auto heightOf = [&](std::uint32_t vertex) {
        return mesh.vertices[vertex].z;
    };
    std::ranges::rotate(rim, std::ranges::min_element(rim, {}, heightOf));
    rim.push_back(rim.front());
    for (std::size_t front = 0, back = rim.size() - 1; front + 1 < back;) {
        const bool isFrontLower = std::pair(heightOf(rim[front + 1]), heightOf(rim[front])) <=
                                  std::pair(heightOf(rim[back - 1]), heightOf(rim[back]));
        if (rim[front] != rim[back]) {
            mesh.triangles.push_back(
                {rim[back], rim[isFrontLower ? front + 1 : back - 1], rim[front]});
        }
        front += isFrontLower ? 1 : 0;
        back -= isFrontLower ? 0 : 1;
    }
}

}  // namespace

Mesh capped(Mesh mesh) {
    const std::vector<DirectedEdge> edges = rimsOf(mesh);
    std::multimap<std::uint32_t, std::uint32_t> left(edges.begin(), edges.end());
    while (!left.empty()) {
        std::vector<std::uint32_t> rim;
        for (auto edge = left.begin(); edge != left.end();) {
            const auto [from, to] = *edge;
            rim.push_back(from);
            left.erase(edge);
            edge = to == rim.front() ? left.end() : left.find(to);
        }
        closeHole(mesh, std::move(rim));
    }
    return mesh;
}

std::vector<Mesh> splitShells(const Mesh& mesh) {
    VertexGroups groups(mesh.vertices.size());
    for (const auto& [a, b, c] : mesh.triangles) {
        groups.join(a, b);
        groups.join(a, c);
    }
    std::map<std::uint32_t, Mesh> byGroup;
    std::vector<std::uint32_t> renumbered(mesh.vertices.size());
    for (std::uint32_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
        std::vector<Vec3>& own = byGroup[groups.groupOf(vertex)].vertices;
        renumbered[vertex] = static_cast<std::uint32_t>(own.size());
        own.push_back(mesh.vertices[vertex]);
    }
    for (const auto& [a, b, c] : mesh.triangles) {
        byGroup[groups.groupOf(a)].triangles.push_back(
            {renumbered[a], renumbered[b], renumbered[c]});
    }
    std::vector<Mesh> shells;
    for (auto& [group, shell] : byGroup) {
        if (!shell.triangles.empty()) {
            shells.push_back(std::move(shell));
        }
    }
    return shells;
}

}  // namespace spinneret::mesh
