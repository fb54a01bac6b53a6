// Each strip is measured across, from points along one side. A Voronoi diagram would give its exact
// axis, but takes many times as long, and fails on edges that rounding has crossed.
#include "core/slicer/planar/gap_fill.h"

#include "core/geometry/polygon/boundary.h"

namespace spinneret::slicer {
namespace {

using polygon::Boundary;

// In pitches.
constexpr double kNarrowestStrip = 0.25;
constexpr double kWidestStrip = 2.4;
constexpr double kProbeStep = 0.5;
/// A thinner wall would tear, so it is printed this thick.
constexpr double kThinnestWall = 0.6;
/// The cosine of the widest wedge that still counts as a strip.
constexpr double kFacing = 0.7;
constexpr double kAxisTolerance = 25;

struct Probe {
    Vec2 centre;
    double width = 0;
};

using Axis = std::vector<Probe>;

/// Of the two sides of a strip, the one that comes first round its edge measures it.
std::optional<Probe> probeAcross(const Boundary& strip, std::uint32_t edge, const Vec2& from,
                                 double pitch) {
    const Vec2 inward = strip.inward(edge);
    const auto crossings = strip.crossings(from + inward, from + inward * (kWidestStrip * pitch));
    if (crossings.empty()) {
        return std::nullopt;
    }
    const Boundary::Place& across = crossings.front().place;
    const double width = distance(from, across.point);
    const bool counts = across.edge > edge && width >= kNarrowestStrip * pitch &&
                        dot(inward, strip.inward(across.edge)) < -kFacing;
    return counts ? std::optional(Probe{(from + across.point) * 0.5, width}) : std::nullopt;
}

std::vector<Axis> findAxes(Polygons strip, double pitch) {
    // From a tip, one side runs the whole length.
    const Vec2 middle = boundsOf(strip).centre();
    std::ranges::rotate(strip.front(),
                        std::ranges::max_element(strip.front(), {}, [&](const Point& point) {
                            return distance(point, middle);
                        }));
    const Boundary boundary(strip);
    std::vector<Axis> axes;
    const auto continues = [&](const Probe& probe) {
        const Probe& last = axes.back().back();
        return distance(last.centre, probe.centre) < pitch + std::max(last.width, probe.width) &&
               !boundary.isCrossed(last.centre, probe.centre);
    };
    std::uint32_t edges = 0;
    for (const Ring& ring : strip) {
        edges += static_cast<std::uint32_t>(ring.size());
    }
    for (std::uint32_t index = 0; index < edges; ++index) {
        const Boundary::Edge& edge = boundary.edge(index);
        const auto steps =
            static_cast<int>(std::ceil(distance(edge.from, edge.to) / (kProbeStep * pitch)));
        for (int step = 0; step < steps; ++step) {
            if (const auto probe = probeAcross(
                    boundary, index, edge.from + (edge.to - edge.from) * ((step + 0.5) / steps),
                    pitch)) {
                if (axes.empty() || !continues(*probe)) {
                    axes.emplace_back();
                }
                axes.back().push_back(*probe);
            }
        }
    }
    return axes;
}

/// Whether one bead can stand for the probes from `first` to `last`.
bool isEven(const Axis& axis, std::size_t first, std::size_t last) {
    constexpr std::size_t kMostProbesInLine = 64;
    return last - first <= kMostProbesInLine &&
           std::all_of(&axis[first + 1], &axis[last], [&](const Probe& probe) {
               return std::abs(probe.width - axis[first].width) < 2 * kAxisTolerance &&
                      distance(probe.centre, nearestOnSegment(probe.centre, axis[first].centre,
                                                              axis[last].centre)) < kAxisTolerance;
           });
}

ExtrusionLine lineAlong(const Axis& axis, LineType feature) {
    ExtrusionLine extrusionLine{feature, {rounded(axis.front().centre)}};
    for (std::size_t first = 0; first + 1 < axis.size();) {
        std::size_t last = first + 1;
        double widths = axis[first].width + axis[last].width;
        while (last + 1 < axis.size() && isEven(axis, first, last + 1)) {
            widths += axis[++last].width;
        }
        extrusionLine.points.push_back(rounded(axis[last].centre));
        extrusionLine.pitches.push_back(widths / static_cast<double>(last - first + 1));
        first = last;
    }
    return extrusionLine;
}

double coverOf(const ExtrusionLines& extrusionLines) {
    double area = 0;
    for (const ExtrusionLine& extrusionLine : extrusionLines) {
        for (std::size_t index = 0; index < extrusionLine.pitches.size(); ++index) {
            area += extrusionLine.pitches[index] *
                    distance(extrusionLine.points[index], extrusionLine.points[index + 1]);
        }
    }
    return area;
}

ExtrusionLines extrusionsIn(const Polygons& strip, double pitch, LineType feature) {
    ExtrusionLines extrusionLines;
    for (const Axis& axis : findAxes(strip, pitch)) {
        if (ExtrusionLine extrusionLine = lineAlong(axis, feature);
            lengthOf(extrusionLine.points) > pitch) {
            extrusionLines.push_back(std::move(extrusionLine));
        }
    }
    return extrusionLines;
}

/// Gives the strokes as nearly the strip's volume as they can carry, and passes them on.
void addForVolume(ExtrusionLines found, const Polygons& strip, double thinnest,
                  ExtrusionLines& extrusionLines) {
    constexpr double kMostWidening = 1.2;
    const double flow = std::min(areaOf(strip) / std::max(coverOf(found), 1.0), kMostWidening);
    for (ExtrusionLine& extrusionLine : found) {
        for (double& pitch : extrusionLine.pitches) {
            pitch = std::max(pitch * flow, thinnest);
            extrusionLine.pitch = std::max(extrusionLine.pitch, pitch);
        }
        extrusionLines.push_back(std::move(extrusionLine));
    }
}

/// How far it is from `point` to the edge of `shape`, up to `most`.
double roomAhead(const Boundary& shape, const Vec2& point, const Vec2& onward, double most) {
    const auto crossings = shape.crossings(point, point + onward * most);
    return crossings.empty() ? most : distance(point, crossings.front().place.point);
}

/// Moves an end out of its strip into the wall that it meets, but keeps half a bead from the
/// outline.
void settleEnd(Point& end, const Point& before, double width, const ExtrusionSize& extrusion,
               const Boundary& strip, const Boundary& outline) {
    const Vec2 onward = polygon::direction(before, end);
    const double inStrip = roomAhead(strip, end, onward, 2 * extrusion.width);
    // Where the strip goes on, another stroke does too.
    const double wanted = (inStrip < 2 * extrusion.width ? inStrip : 0) + extrusion.width / 4;
    const double allowed = roomAhead(outline, end, onward, wanted + width / 2) - width / 2;
    end = rounded(end + onward * std::max(allowed, -0.4 * distance(before, end)));
}

/// The last of a sharp corner is thinner than a bead, and a stroke into it would be a hair.
bool isMereTip(const ExtrusionLine& extrusionLine, const ExtrusionSize& extrusion,
               const Boundary& outline) {
    const Line& points = extrusionLine.points;
    const bool narrowsToFront = extrusionLine.pitches.front() < extrusionLine.pitches.back();
    const Point& tip = narrowsToFront ? points.front() : points.back();
    const Vec2 onward = polygon::direction(narrowsToFront ? points.back() : points.front(), tip);
    return lengthOf(points) < 4 * extrusion.width &&
           std::min(extrusionLine.pitches.front(), extrusionLine.pitches.back()) <
               kThinnestWall * extrusion.pitch &&
           roomAhead(outline, tip, onward, 2 * extrusion.width) < 2 * extrusion.width;
}

bool isWorthFilling(const Polygons& strip, double pitch) {
    return areaOf(strip) > pitch * pitch / 2;
}

}  // namespace

void addGapFill(const Polygons& gaps, double pitch, ExtrusionLines& extrusionLines) {
    for (const Polygons& strip : splitIslands(gaps)) {
        if (isWorthFilling(strip, pitch)) {
            addForVolume(extrusionsIn(strip, pitch, LineType::GapFill), strip, 0, extrusionLines);
        }
    }
}

void addThinWalls(const Polygons& thin, const Polygons& island, const ExtrusionSize& extrusion,
                  ExtrusionLines& extrusionLines) {
    const Boundary outline(thin.empty() ? thin : island);
    for (const Polygons& strip : splitIslands(thin)) {
        if (!isWorthFilling(strip, extrusion.pitch)) {
            continue;
        }
        ExtrusionLines found = extrusionsIn(strip, extrusion.pitch, LineType::ExternalPerimeter);
        const double meanWidth = 2 * areaOf(strip) / perimeterOf(strip);
        if (coverOf(found) < areaOf(strip) / 3 && meanWidth > extrusion.pitch / 2) {
            // A pin or a stub has no axis, and gets a small ring.
            const Polygons rings = offset(strip, -meanWidth / 2);
            addRings(
                extrusionLines, rings, LineType::ExternalPerimeter,
                std::min(areaOf(strip) / std::max(perimeterOf(rings), 1.0), 2 * extrusion.pitch));
            continue;
        }
        if (areaOf(strip) < areaOf(island) / 2) {
            std::erase_if(found, [&](const ExtrusionLine& extrusionLine) {
                return isMereTip(extrusionLine, extrusion, outline);
            });
        }
        const Boundary edge(strip);
        for (ExtrusionLine& extrusionLine : found) {
            Line& points = extrusionLine.points;
            if (lengthOf(points) > 4 * extrusion.width &&
                distance(points.front(), points.back()) < extrusion.width) {
                points.push_back(points.front());
                extrusionLine.pitches.push_back(extrusionLine.pitches.back());
                continue;
            }
            settleEnd(points.front(), points[1], extrusionLine.pitches.front(), extrusion, edge,
                      outline);
            settleEnd(points.back(), points[points.size() - 2], extrusionLine.pitches.back(),
                      extrusion, edge, outline);
        }
        addForVolume(std::move(found), strip, kThinnestWall * extrusion.pitch, extrusionLines);
    }
}

}  // namespace spinneret::slicer
