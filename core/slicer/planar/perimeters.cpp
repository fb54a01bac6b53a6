#include "core/slicer/planar/perimeters.h"

#include "core/geometry/polygon/boundary.h"

namespace spinneret::slicer {
namespace {

/// Covers what rounding leaves between a shape and the same shape shrunk and grown again.
constexpr double kRoundingCover = 6;
/// In pitches.
constexpr double kNarrowestHatched = 1.5;
constexpr double kWidestSingleLine = 2.2;
constexpr double kShortestStrip = 5;
constexpr double kLongestOuterSqueeze = 6;
constexpr double kLongestInnerSqueeze = 2.5;

Polygons longParts(const Polygons& strips, double length) {
    Polygons kept;
    for (const Polygons& strip : splitIslands(strips)) {
        append(kept, perimeterOf(strip) > 2 * length ? strip : Polygons());
    }
    return kept;
}

/// Whether `inner` is all of `outer` less an even rim, so that no narrow part was lost. This is
/// far cheaper than growing it back to see.
bool keepsAll(const Polygons& outer, const Polygons& inner, double rim) {
    const double length = (perimeterOf(outer) + perimeterOf(inner)) / 2;
    return outer.size() == inner.size() &&
           std::abs(areaOf(outer) - areaOf(inner) - length * rim) < 0.1 * rim * rim + 0.2 * length;
}

/// `toCentre` is how far inside `area` the bead's centre runs.
Inset makeInset(const Polygons& area, double toCentre, double pitch, double longestSqueeze) {
    // An offset leaves edges of a micrometre, which would pass for sharp corners.
    Inset course{.rings = thinned(offset(area, -toCentre), kRoundingCover / 2)};
    course.inside = offset(course.rings, -pitch / 2);
    if (!keepsAll(course.rings, course.inside, pitch / 2)) {
        // Where the ring would run into itself, it turns back early. Through a short neck or into a
        // tip it goes on, for a little too much plastic is better there than a break.
        const Polygons crowded =
            subtract(course.rings, offset(course.inside, pitch / 2 + kRoundingCover));
        course.rings =
            thinned(subtract(course.rings,
                             offset(longParts(crowded, longestSqueeze * pitch), kRoundingCover)),
                    kRoundingCover);
    } else if (keepsAll(area, course.rings, toCentre)) {
        return course;
    }
    course.gaps = subtract(area, offset(course.rings, toCentre + 2 * kRoundingCover));
    return course;
}

/// Where the width wavers round the limit, one way of filling must win, or it would be all dots.
Polygons narrowPartsOf(const Polygons& island, double pitch) {
    const double rim = std::round(kNarrowestHatched * pitch / 2);
    const Polygons core = offset(island, -rim);
    if (offset(core, rim - kWidestSingleLine * pitch / 2).empty() &&
        perimeterOf(island) > 4 * kShortestStrip * pitch) {
        return island;
    }
    if (keepsAll(island, core, rim)) {
        return {};
    }
    return core.empty() ? island
                        : longParts(subtract(island, offset(core, rim + kRoundingCover)),
                                    kShortestStrip * pitch);
}

}  // namespace

std::vector<Inset> makeInsets(const Polygons& island, std::size_t count,
                              const ExtrusionSize& extrusion) {
    std::vector<Inset> courses{
        makeInset(island, extrusion.width / 2, extrusion.pitch, kLongestOuterSqueeze)};
    while (courses.size() < count) {
        courses.push_back(makeInset(courses.back().inside, extrusion.pitch / 2, extrusion.pitch,
                                    kLongestInnerSqueeze));
    }
    return courses;
}

Polygons takeNarrowParts(Polygons& area, double pitch) {
    Polygons narrow;
    Polygons kept;
    for (const Polygons& island : splitIslands(area)) {
        const Polygons strips = narrowPartsOf(island, pitch);
        append(narrow, strips);
        append(kept,
               strips == island ? Polygons() : subtract(island, offset(strips, kRoundingCover)));
    }
    area = kept;
    return narrow;
}

void findNeighbours(std::vector<PerimeterLoop>& perimeters, double pitch) {
    for (std::size_t first = 0; first < perimeters.size();) {
        Polygons rings;
        std::size_t next = first;
        for (; next < perimeters.size() && perimeters[next].depth == perimeters[first].depth;
             ++next) {
            rings.push_back(perimeters[next].extrusionLine.points);
        }
        const polygon::Boundary outer(next < perimeters.size() && rings.size() > 1 ? rings
                                                                                   : Polygons());
        for (std::size_t inner = next;
             inner < perimeters.size() && perimeters[inner].depth == perimeters[next].depth;
             ++inner) {
            for (const Point& point : perimeters[inner].extrusionLine.points) {
                const auto place = outer.nearest(point, 2 * pitch);
                std::vector<std::size_t>& beside =
                    perimeters[first + (place ? outer.ringOf(*place) : 0)].inner;
                if ((place || rings.size() == 1) && (beside.empty() || beside.back() != inner)) {
                    beside.push_back(inner);
                }
            }
        }
        first = next;
    }
}

}  // namespace spinneret::slicer
