#include "core/slice/walls.h"

#include "core/polygon/boundary.h"

namespace spinneret::slice {
namespace {

/// Covers what rounding leaves between a shape and the same shape shrunk and grown again.
constexpr double kRoundingCover = 6;
/// In pitches.
constexpr double kNarrowestHatched = 1.5;

/// Whether `inner` is all of `outer` less an even rim, so that no narrow part was lost. This is
/// far cheaper than growing it back to see.
bool keepsAll(const Polygons& outer, const Polygons& inner, double rim) {
    const double length = (perimeterOf(outer) + perimeterOf(inner)) / 2;
    return outer.size() == inner.size() &&
           std::abs(areaOf(outer) - areaOf(inner) - length * rim) < 0.1 * rim * rim + 0.2 * length;
}

/// `toCentre` is how far inside `area` the bead's centre runs.
Course layCourse(const Polygons& area, double toCentre, double pitch) {
    Course course{.rings = offset(area, -toCentre)};
    course.inside = offset(course.rings, -pitch / 2);
    if (!keepsAll(course.rings, course.inside, pitch / 2)) {
        // Where the ring would run into itself, it turns back early.
        course.rings =
            thinned(intersect(course.rings, offset(course.inside, pitch / 2 + kRoundingCover)),
                    kRoundingCover);
    } else if (keepsAll(area, course.rings, toCentre)) {
        return course;
    }
    course.gaps = subtract(area, offset(course.rings, toCentre + 2 * kRoundingCover));
    return course;
}

}  // namespace

std::vector<Course> layCourses(const Polygons& island, std::size_t count, const BeadSize& bead) {
    std::vector<Course> courses{layCourse(island, bead.width / 2, bead.pitch)};
    while (courses.size() < count) {
        courses.push_back(layCourse(courses.back().inside, bead.pitch / 2, bead.pitch));
    }
    return courses;
}

Polygons takeNarrowParts(Polygons& area, double pitch) {
    const double rim = std::round(kNarrowestHatched * pitch / 2);
    const Polygons core = offset(area, -rim);
    if (keepsAll(area, core, rim)) {
        return {};
    }
    const Polygons wide = offset(core, rim + kRoundingCover);
    Polygons narrow = subtract(area, wide);
    area = intersect(area, wide);
    return narrow;
}

void findNeighbours(std::vector<Wall>& walls, double pitch) {
    for (std::size_t first = 0; first < walls.size();) {
        Polygons rings;
        std::size_t next = first;
        for (; next < walls.size() && walls[next].depth == walls[first].depth; ++next) {
            rings.push_back(walls[next].stroke.points);
        }
        const polygon::Boundary outer(next < walls.size() && rings.size() > 1 ? rings : Polygons());
        for (std::size_t inner = next;
             inner < walls.size() && walls[inner].depth == walls[next].depth; ++inner) {
            for (const Point& point : walls[inner].stroke.points) {
                const auto place = outer.nearest(point, 2 * pitch);
                std::vector<std::size_t>& beside =
                    walls[first + (place ? outer.ringOf(*place) : 0)].inner;
                if ((place || rings.size() == 1) && (beside.empty() || beside.back() != inner)) {
                    beside.push_back(inner);
                }
            }
        }
        first = next;
    }
}

}  // namespace spinneret::slice
