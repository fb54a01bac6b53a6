#include "core/slicer/planar/speed_and_cooling.h"

#include "core/toolpath/tally.h"

namespace spinneret::slicer {
namespace {

double wantedSpeed(LineType feature, const Speeds& speeds) {
    switch (feature) {
        case LineType::ExternalPerimeter:
            return speeds.externalPerimeter;
        case LineType::Perimeter:
        case LineType::GapFill:
            return speeds.perimeter;
        case LineType::Top:
            return speeds.top;
        case LineType::Bridge:
            return speeds.bridge;
        case LineType::Solid:
        case LineType::SparseInfill:
            return speeds.infill;
        default:
            return speeds.usual;
    }
}

int fanOf(double percent) {
    return static_cast<int>(std::lround(percent * 255 / 100));
}

}  // namespace

double speedOf(const ExtrusionLine& extrusionLine, std::size_t tool, bool isFirst,
               const Options& options) {
    const double speed = std::min(
        isFirst ? options.speeds.firstLayer : wantedSpeed(extrusionLine.feature, options.speeds),
        options.tools[tool].maxSpeed);
    // A wide bead must ask no more of the hotend than a usual one.
    return extrusionLine.pitches.empty()
               ? speed
               : speed *
                     std::min(options.tools[tool].lineWidth * kPerMm / extrusionLine.pitch, 1.0);
}

void slowOverAir(toolpath::Extrusion& extrusion, const Options& options) {
    extrusion.mmPerMinute = std::min(extrusion.mmPerMinute, 60 * options.speeds.bridge);
    extrusion.fan = fanOf(options.settings.number("bridge_fan_speed"));
}

void cool(std::vector<toolpath::Path>& paths, std::size_t layer, const Options& options) {
    const settings::Settings& settings = options.settings;
    toolpath::Tally tally;
    double travel = 0;
    for (std::size_t index = 0; index < paths.size(); ++index) {
        tally.add(paths[index]);
        travel +=
            index == 0 ? 0 : distance(paths[index - 1].extrusions.back().to, paths[index].start);
    }
    const double shortest =
        settings.number("min_layer_time") - travel / settings.number("travel_rate_xy");
    const double slowing = tally.seconds < shortest ? tally.seconds / shortest : 1;

    const double most = settings.number("cool_fan_speed_max");
    const double least = std::min(settings.number("cool_fan_speed_min"), most);
    const double relaxed = std::max(settings.number("cool_fan_layer_time"), shortest + 1);
    const double need = std::clamp((2 * relaxed - tally.seconds) / relaxed, 0.0, 1.0);
    const double fullFrom = settings.number("cool_fan_full_layer");
    const double ramp = fullFrom > 0 ? std::min(static_cast<double>(layer) / fullFrom, 1.0) : 1;
    const int fan = fanOf(std::lerp(least, most, need) * ramp);

    for (toolpath::Path& path : paths) {
        for (toolpath::Extrusion& extrusion : path.extrusions) {
            extrusion.fan = extrusion.fan > 0 ? extrusion.fan : fan;
            const double slowest = std::min(extrusion.mmPerMinute, 60 * options.speeds.slowest);
            extrusion.mmPerMinute =
                std::max({std::floor(extrusion.mmPerMinute * slowing), slowest, 1.0});
        }
    }
}

}  // namespace spinneret::slicer
