#include <polyclipping/clipper.hpp>

#include "core/geometry/polygon/polygons.h"

namespace spinneret::polygon {
namespace {

namespace lib = ClipperLib;

constexpr double kMiterLimit = 3;
constexpr double kRoundWithin = 20;

lib::Paths toLibrary(const Polygons& shape) {
    lib::Paths paths(shape.size());
    for (std::size_t index = 0; index < shape.size(); ++index) {
        paths[index].reserve(shape[index].size());
        for (const Point& point : shape[index]) {
            paths[index].emplace_back(point.x, point.y);
        }
    }
    return paths;
}

Ring fromLibrary(const lib::Path& path) {
    Ring ring(path.size());
    std::ranges::transform(path, ring.begin(), [](const lib::IntPoint& point) {
        return Point{static_cast<std::int32_t>(point.X), static_cast<std::int32_t>(point.Y)};
    });
    return ring;
}

Polygons fromLibrary(const lib::Paths& paths) {
    Polygons shape(paths.size());
    std::ranges::transform(paths, shape.begin(),
                           [](const lib::Path& path) { return fromLibrary(path); });
    return shape;
}

Polygons combine(lib::ClipType operation, const Polygons& subject, const Polygons& other) {
    lib::Clipper clipper;
    const bool hasSubject = clipper.AddPaths(toLibrary(subject), lib::ptSubject, true);
    clipper.AddPaths(toLibrary(other), lib::ptClip, true);
    lib::Paths result;
    if (!clipper.Execute(operation, result, lib::pftNonZero) && hasSubject) {
        throw std::runtime_error("a layer's outlines could not be combined");
    }
    return fromLibrary(result);
}

}  // namespace

Polygons unite(const Polygons& rings) {
    return combine(lib::ctUnion, rings, {});
}

Polygons unite(const Polygons& one, const Polygons& other) {
    if (one.empty() || other.empty()) {
        return one.empty() ? other : one;
    }
    return combine(lib::ctUnion, one, other);
}

Polygons intersect(const Polygons& one, const Polygons& other) {
    if (one.empty() || other.empty()) {
        return {};
    }
    return one == other ? one : combine(lib::ctIntersection, one, other);
}

Polygons subtract(const Polygons& from, const Polygons& taken) {
    return from.empty() || taken.empty() ? from : combine(lib::ctDifference, from, taken);
}

Polygons offset(const Polygons& shape, double by, Corners corners) {
    if (shape.empty() || std::abs(by) < 1) {
        return shape;
    }
    lib::ClipperOffset offsetter(kMiterLimit, kRoundWithin);
    offsetter.AddPaths(toLibrary(shape), corners == Corners::Sharp ? lib::jtMiter : lib::jtRound,
                       lib::etClosedPolygon);
    lib::Paths result;
    offsetter.Execute(result, by);
    return fromLibrary(result);
}

std::vector<Polygons> splitIslands(Polygons shape) {
    const auto holes =
        std::ranges::stable_partition(shape, [](const Ring& ring) { return areaOf(ring) > 0; });
    std::vector<Polygons> islands;
    if (holes.size() + 1 == shape.size()) {
        islands.push_back(std::move(shape));
    } else if (holes.empty()) {
        for (Ring& ring : shape) {
            islands.emplace_back().push_back(std::move(ring));
        }
    } else {
        lib::Clipper clipper;
        clipper.AddPaths(toLibrary(shape), lib::ptSubject, true);
        lib::PolyTree tree;
        clipper.Execute(lib::ctUnion, tree, lib::pftNonZero);
        for (const lib::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext()) {
            if (!node->IsHole()) {
                islands.push_back({fromLibrary(node->Contour)});
                for (const lib::PolyNode* hole : node->Childs) {
                    islands.back().push_back(fromLibrary(hole->Contour));
                }
            }
        }
    }
    return islands;
}

}  // namespace spinneret::polygon
