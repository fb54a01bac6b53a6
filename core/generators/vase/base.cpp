// What is printed level, before the spiral: priming rings, the brim, and the floor.
#include "core/generators/vase/body.h"

namespace spinneret::vase {
namespace {

using toolpath::ExtrusionRole;
using toolpath::Path;
using toolpath::PathSink;

constexpr double kPrimingGap = 10;
/// Near the centre a ring passes over stations, so that its beads are no shorter than this.
constexpr double kShortestFloorExtrusion = 0.3;
/// The golden section of a turn, by which no layer's seam lies on another's.
constexpr double kSeamStagger = 0.382;

/// One level layer.
struct Level {
    int layer = 0;
    ProfilePoint point;
    double height = 0;
    /// The station at which its rings start and end.
    std::size_t seam = 0;
};

double pitchOn(const Body& body, const Level& level) {
    return toolpath::extrusionPitch(body.options.widthAt(level.point.z), body.options.layerHeight);
}

void traceRing(const Body& body, const Level& level, ExtrusionRole role, double inset,
               PathSink& sink) {
    if (level.point.radius <= inset * body.cornerFactor()) {
        return;
    }
    Path ring{role, level.layer, body.place(level.seam, level.point, inset), {}};
    for (std::size_t sectionPoint = 1; sectionPoint <= body.sectionPoints.size(); ++sectionPoint) {
        ring.extrusions.push_back(body.extrusion(
            body.place(level.seam + sectionPoint, level.point, inset), level.height));
    }
    sink.add(ring);
}

/// Rings round the vase, drawn in as the bed demands, or inside a vase that fills the bed.
void tracePriming(const Body& body, const Level& first, double brim, PathSink& sink) {
    const Options& options = body.options;
    const double pitch = pitchOn(body, first) * body.cornerFactor();
    const double band = (kPrimingRings - 1) * pitch;
    const double outside = first.point.radius + brim * body.cornerFactor();
    const double room = body.radiusOnBed() - options.widthAt(first.point.z) / 2 - band - outside;
    if (room < 2 * pitch && options.floorLayers > 0) {
        // The floor's first rings must do.
        return;
    }
    const double innermostWall = first.point.radius - (options.shells - 1) * pitch;
    const double outermost = room >= 2 * pitch
                                 ? outside + std::min(room, kPrimingGap + pitch) + band
                                 : innermostWall - std::max(2 * pitch, kPrimingGap / 2);
    for (int ring = 0; ring < kPrimingRings; ++ring) {
        traceRing(body, {0, {outermost - ring * pitch, first.point.z}, first.height},
                  ExtrusionRole::Skirt, 0, sink);
    }
}

/// Rings of the wall's shape, from the centre out to the innermost shell. Each bead has just the
/// plastic for the strip that it covers, so the layer is solid whatever that shape is.
void traceFloor(const Body& body, const Level& level, PathSink& sink) {
    const Options& options = body.options;
    const double pitch = pitchOn(body, level);
    const double inset = (options.shells - 0.5) * pitch;
    const double reach = level.point.radius - inset * body.cornerFactor();
    if (reach <= 0 || level.height <= 0) {
        return;
    }
    // With less than the full flow the floor would leak, so its rings then lie closer.
    const double flow = std::min(options.extrusionFactor, 1.0);
    // Every other layer has one more, so that its beads cover the joints below.
    const double rings = std::ceil(reach / body.cornerFactor() / (pitch * flow)) + level.layer % 2;
    const Vec3 centre{options.bed.x / 2, options.bed.y / 2, level.point.z};
    const std::size_t sectionPoints = body.sectionPoints.size();
    for (int ring = 0; ring < rings; ++ring) {
        const double scale = (ring + 0.5) / rings;
        const double extrusionLength =
            kFullTurn * reach * scale / static_cast<double>(sectionPoints);
        const auto stride = static_cast<std::size_t>(
            std::clamp(kShortestFloorExtrusion / extrusionLength, 1.0,
                       std::max(static_cast<double>(sectionPoints) / 16, 1.0)));
        Vec3 from = body.place(level.seam, level.point, inset) - centre;
        Path path{ExtrusionRole::Skin, level.layer, centre + from * scale, {}};
        for (std::size_t sectionPoint = 0; sectionPoint < sectionPoints;) {
            sectionPoint = std::min(sectionPoint + stride, sectionPoints);
            const Vec3 to = body.place(level.seam + sectionPoint, level.point, inset) - centre;
            const double strip = std::abs(from.x * to.y - from.y * to.x) /
                                 std::max(distance(from, to), 1e-9) / rings;
            toolpath::Extrusion& extrusion =
                path.extrusions.emplace_back(body.extrusion(centre + to * scale, level.height));
            extrusion.width = toolpath::widthForPitch(strip / flow, level.height);
            from = to;
        }
        sink.add(path);
    }
}

}  // namespace

void traceBase(const Body& body, PathSink& sink) {
    const Options& options = body.options;
    Spiral::Cursor cursor(body.spiral);
    double below = 0;
    for (int layer = 0; layer < body.flatLayers(); ++layer) {
        const ProfilePoint point = cursor.at(layer);
        // The last one's seam is where the spiral starts, so the two join with no break.
        const double seam = (body.flatLayers() - 1 - layer) * kSeamStagger *
                            static_cast<double>(body.sectionPoints.size());
        Level level{layer, point, point.z - std::exchange(below, point.z),
                    static_cast<std::size_t>(seam)};
        const double pitch = pitchOn(body, level);
        if (layer == 0) {
            const auto brimRings = static_cast<int>(options.brim / pitch + 1e-9);
            tracePriming(body, level, brimRings * pitch, sink);
            for (int ring = brimRings; ring > 0; --ring) {
                traceRing(body, level, ExtrusionRole::Skirt, -ring * pitch, sink);
            }
        }
        if (options.floorLayers > 0) {
            traceFloor(body, level, sink);
        }
        level.height = layer == 0 ? level.height : std::max(level.height, kThinnestExtrusion);
        for (int shell = options.shells - 1; shell >= 0; --shell) {
            traceRing(body, level,
                      shell == 0 ? ExtrusionRole::ExternalPerimeter : ExtrusionRole::Perimeter,
                      shell * pitch, sink);
        }
    }
}

}  // namespace spinneret::vase
