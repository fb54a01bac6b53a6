#include "core/geometry/mesh/repair.h"

#include <fmt/core.h>

#include <numeric>
#include <span>

#include "core/geometry/mesh/builder.h"

namespace spinneret::mesh {
namespace {

constexpr std::uint32_t kNoSide = UINT32_MAX;

struct Faults {
    std::size_t duplicates = 0;
    std::size_t openEdges = 0;
    std::size_t crowdedEdges = 0;
    std::size_t flipped = 0;
    std::size_t insideOut = 0;
    std::size_t strays = 0;
};

/// Calls `visit` with each group of the items below `count` that have one key. A key is a vertex
/// and a number. Counting by the vertex first leaves only a handful to sort at a time.
template <typename KeyOf, typename Visit>
void forEachGroup(std::size_t count, std::size_t vertices, const KeyOf& keyOf, const Visit& visit) {
    std::vector<std::uint32_t> starts(vertices + 1);
    for (std::uint32_t item = 0; item < count; ++item) {
        ++starts[keyOf(item).first];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::uint32_t> items(count);
    for (std::uint32_t item = 0; item < count; ++item) {
        items[--starts[keyOf(item).first]] = item;
    }
    std::vector<std::pair<std::uint64_t, std::uint32_t>> keyed;
    for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
        const std::span<std::uint32_t> own(items.data() + starts[vertex],
                                           starts[vertex + 1] - starts[vertex]);
        keyed.clear();
        for (const std::uint32_t item : own) {
            keyed.emplace_back(keyOf(item).second, item);
        }
        std::ranges::sort(keyed);
        std::size_t first = 0;
        for (std::size_t index = 0; index < keyed.size(); ++index) {
            own[index] = keyed[index].second;
            if (index + 1 == keyed.size() || keyed[index + 1].first != keyed[first].first) {
                visit(own.subspan(first, index + 1 - first));
                first = index + 1;
            }
        }
    }
}

/// Two faces back to back are where bodies touch, and both go, unless every face is two-sided.
void dropDuplicates(Mesh& mesh, Faults& faults) {
    std::vector<Triangle>& triangles = mesh.triangles;
    for (Triangle& triangle : triangles) {
        std::ranges::rotate(triangle, std::ranges::min_element(triangle));
    }
    const auto keyOf = [&](std::uint32_t index) {
        const auto [low, high] = std::minmax(triangles[index][1], triangles[index][2]);
        return std::pair(triangles[index][0], std::uint64_t{low} << 32U | high);
    };
    std::vector<bool> dropped(triangles.size());
    std::vector<std::uint32_t> twoSided;
    std::size_t groups = 0;
    forEachGroup(triangles.size(), mesh.vertices.size(), keyOf,
                 [&](std::span<const std::uint32_t> same) {
                     ++groups;
                     bool hasBack = false;
                     for (const std::uint32_t index : same.subspan(1)) {
                         dropped[index] = true;
                         hasBack = hasBack || triangles[index] != triangles[same.front()];
                     }
                     faults.duplicates += same.size() - 1;
                     if (hasBack) {
                         twoSided.push_back(same.front());
                     }
                 });
    for (const std::uint32_t index : twoSided) {
        dropped[index] = 2 * twoSided.size() < groups;
    }
    std::erase_if(triangles, [&](const Triangle& triangle) {
        return dropped[static_cast<std::size_t>(&triangle - triangles.data())];
    });
}

/// Side s is the edge of triangle s / 3 that starts at its corner s % 3.
std::uint32_t startOfSide(const Mesh& mesh, std::uint32_t side) {
    return mesh.triangles[side / 3][side % 3];
}

/// For each side, the one other that shares its edge.
std::vector<std::uint32_t> pairSides(const Mesh& mesh, Faults& faults) {
    std::vector<std::uint32_t> partners(3 * mesh.triangles.size(), kNoSide);
    const auto keyOf = [&](std::uint32_t side) {
        const std::uint32_t from = startOfSide(mesh, side);
        const std::uint32_t to = mesh.triangles[side / 3][(side + 1) % 3];
        return std::pair(std::min(from, to), std::uint64_t{std::max(from, to)});
    };
    forEachGroup(partners.size(), mesh.vertices.size(), keyOf,
                 [&](std::span<const std::uint32_t> sides) {
                     if (sides.size() == 2) {
                         partners[sides[0]] = sides[1];
                         partners[sides[1]] = sides[0];
                     } else {
                         ++(sides.size() == 1 ? faults.openEdges : faults.crowdedEdges);
                     }
                 });
    return partners;
}

/// Triangles that hang together.
struct Shell {
    std::span<const std::uint32_t> triangles;
    Box bounds;
    /// 0 for a mere scrap of surface, which has no inside to tell.
    double volume = 0;
    double area = 0;
};

void turnOver(Mesh& mesh, std::uint32_t triangle) {
    std::swap(mesh.triangles[triangle][1], mesh.triangles[triangle][2]);
}

/// Turns those of its triangles that disagree with the larger part of its area, and measures it.
Shell settleShell(Mesh& mesh, std::span<const std::uint32_t> triangles,
                  const std::vector<std::int8_t>& facing, Faults& faults) {
    Shell shell{triangles};
    double vote = 0;
    double area = 0;
    Vec3 opening;
    const Vec3 apex = mesh.vertices[mesh.triangles[triangles.front()][0]];
    for (const std::uint32_t index : triangles) {
        const Triangle& triangle = mesh.triangles[index];
        const Vec3 normal = mesh.normalOf(triangle) * facing[index];
        const double size = distance({}, normal);
        area += size;
        vote += size * facing[index];
        opening = opening + normal;
        shell.volume += dot(mesh.vertices[triangle[0]] - apex, normal) / 6;
        for (const std::uint32_t corner : triangle) {
            shell.bounds.include(mesh.vertices[corner]);
        }
    }
    shell.area = area / 2;
    shell.volume *= vote < 0 ? -1 : 1;
    shell.volume = distance({}, opening) < area / 4 ? shell.volume : 0;
    for (const std::uint32_t index : triangles) {
        if ((facing[index] < 0) != (vote < 0)) {
            turnOver(mesh, index);
            ++faults.flipped;
        }
    }
    return shell;
}

/// `order` gets the triangles, shell by shell.
std::vector<Shell> findShells(Mesh& mesh, std::vector<std::uint32_t>& order, Faults& faults) {
    const std::vector<std::uint32_t> partners = pairSides(mesh, faults);
    // 1 for those that face as the first of their shell does, -1 for the others.
    std::vector<std::int8_t> facing(mesh.triangles.size());
    std::vector<Shell> shells;
    order.reserve(facing.size());
    for (std::uint32_t seed = 0; seed < facing.size(); ++seed) {
        if (facing[seed] != 0) {
            continue;
        }
        const std::size_t first = order.size();
        facing[seed] = 1;
        order.push_back(seed);
        for (std::size_t next = first; next < order.size(); ++next) {
            const std::uint32_t triangle = order[next];
            for (std::uint32_t side = 3 * triangle; side < 3 * triangle + 3; ++side) {
                const std::uint32_t other = partners[side];
                if (other != kNoSide && facing[other / 3] == 0) {
                    const bool agrees = startOfSide(mesh, side) != startOfSide(mesh, other);
                    facing[other / 3] =
                        static_cast<std::int8_t>(agrees ? facing[triangle] : -facing[triangle]);
                    order.push_back(other / 3);
                }
            }
        }
        shells.push_back(settleShell(mesh, std::span(order).subspan(first), facing, faults));
    }
    return shells;
}

/// A shell that faces inward is a cavity if it lies within a body, and else inside out.
void turnOutward(Mesh& mesh, std::vector<Shell> shells, Faults& faults) {
    constexpr std::size_t kMostBodiesTried = 1000;
    std::erase_if(shells, [](const Shell& shell) { return shell.volume == 0; });
    std::ranges::stable_sort(shells, std::greater(),
                             [](const Shell& shell) { return std::abs(shell.volume); });
    std::vector<const Shell*> bodies;
    for (const Shell& shell : shells) {
        const auto around = std::ranges::find_if(bodies, [&](const Shell* body) {
            return body->bounds.contains(shell.bounds.min) &&
                   body->bounds.contains(shell.bounds.max);
        });
        const bool isInner = around != bodies.end();
        if ((isInner ? (*around)->volume : shell.volume) < 0) {
            for (const std::uint32_t triangle : shell.triangles) {
                turnOver(mesh, triangle);
            }
            faults.insideOut += isInner ? 0 : 1;
        }
        if (!isInner && bodies.size() < kMostBodiesTried) {
            bodies.push_back(&shell);
        }
    }
}

/// A few scraps of surface beyond the bodies would only move them on the bed.
void dropStrays(Mesh& mesh, const std::vector<Shell>& shells, Faults& faults) {
    constexpr double kLargestShareOfScraps = 0.1;
    Box bodies;
    double scrapArea = 0;
    double area = 0;
    for (const Shell& shell : shells) {
        area += shell.area;
        scrapArea += shell.volume == 0 ? shell.area : 0;
        if (shell.volume != 0) {
            bodies.include(shell.bounds.min);
            bodies.include(shell.bounds.max);
        }
    }
    if (scrapArea == 0 || scrapArea > kLargestShareOfScraps * area) {
        return;
    }
    const Vec3 margin = (bodies.max - bodies.min) * 0.01;
    const Box near{bodies.min - margin, bodies.max + margin};
    Builder kept;
    for (const Shell& shell : shells) {
        if (!near.contains(shell.bounds.min) || !near.contains(shell.bounds.max)) {
            faults.strays += shell.triangles.size();
            continue;
        }
        for (const std::uint32_t index : shell.triangles) {
            const auto [a, b, c] = mesh.triangles[index];
            kept.add(mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]);
        }
    }
    mesh = std::move(kept.finish().front());
}

}  // namespace

void repair(Model& model, Warnings& warnings) {
    Faults faults;
    for (Mesh& mesh : model.volumes) {
        dropDuplicates(mesh, faults);
        std::vector<std::uint32_t> order;
        const std::vector<Shell> shells = findShells(mesh, order, faults);
        turnOutward(mesh, shells, faults);
        dropStrays(mesh, shells, faults);
    }
    const auto report = [&](std::size_t count, std::string_view fault, std::string_view remedy) {
        if (count > 0) {
            warnings.push_back(fmt::format("{} has {} ({}). {}", model.name, fault, count, remedy));
        }
    };
    report(faults.duplicates, "duplicate faces", "They are left out.");
    report(faults.openEdges, "open edges", "Each layer is closed across the gaps.");
    report(faults.crowdedEdges, "edges with more than two faces",
           "The bodies that meet there are joined.");
    report(faults.strays, "stray faces away from its bodies", "They are left out.");
    report(faults.flipped, "flipped faces", "They are turned over.");
    report(faults.insideOut, "bodies that are inside out", "They are turned outward.");
}

}  // namespace spinneret::mesh
