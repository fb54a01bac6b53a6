#include "core/generators/part_placement.h"

#include <fmt/core.h>

#include "core/text/numbers.h"

namespace spinneret::generators {

using toolpath::Path;

PartPlacement::PartPlacement(const settings::Settings& settings, double lineWidth)
    : bed_{settings.number("bedsizeX"), settings.number("bedsizeY"), settings.number("bedsizeZ")},
      layerHeight_(settings.number("layerHeight")),
      lineWidth_(lineWidth),
      mmPerMinute_(settings.number("printSpeed")),
      fan_(static_cast<int>(settings.number("fan"))) {
    if (lineWidth < layerHeight_) {
        throw InputError(
            fmt::format("{}: layerHeight is {:g} mm, which is too tall for a bead {:.3g} mm wide.",
                        settings.origin("layerHeight"), layerHeight_, lineWidth));
    }
}

void PartPlacement::requireRoom(std::string_view part, const Vec3& half) const {
    if (2 * half.x > bed_.x || 2 * half.y > bed_.y || half.z > bed_.z + 1e-9) {
        throw InputError(fmt::format(
            "The {} does not fit the bed. With its priming it takes {} x {} x {} mm, and the bed "
            "(bedsizeX, bedsizeY, bedsizeZ) is {:g} x {:g} x {:g} mm.",
            part, text::formatDecimal(2 * half.x, 1), text::formatDecimal(2 * half.y, 1),
            text::formatDecimal(half.z, 1), bed_.x, bed_.y, bed_.z));
    }
}

int PartPlacement::layersFor(double height) const {
    return std::max(1, static_cast<int>(std::lround(height / layerHeight_)));
}

Path PartPlacement::begin(toolpath::ExtrusionRole role, int layer, double x, double y) const {
    return {role, layer, {bed_.x / 2 + x, bed_.y / 2 + y, zOf(layer)}, {}};
}

void PartPlacement::lineTo(Path& path, double x, double y) const {
    const Vec3 to{bed_.x / 2 + x, bed_.y / 2 + y, path.start.z};
    // The first layer sticks better with no fan.
    path.extrusions.push_back(
        {to, lineWidth_, layerHeight_, mmPerMinute_, path.layer > 0 ? fan_ : 0});
}

void PartPlacement::arcTo(Path& path, double x, double y, double sweep) const {
    lineTo(path, x, y);
    path.extrusions.back().centre = {bed_.x / 2, bed_.y / 2, 0};
    path.extrusions.back().sweep = sweep;
}

Path PartPlacement::rectangle(toolpath::ExtrusionRole role, int layer, double halfX,
                              double halfY) const {
    Path path = begin(role, layer, halfX, -halfY);
    lineTo(path, halfX, halfY);
    lineTo(path, -halfX, halfY);
    lineTo(path, -halfX, -halfY);
    lineTo(path, halfX, -halfY);
    return path;
}

}  // namespace spinneret::generators
