#include "core/slicer/nonplanar/machine_transform.h"

#include <fmt/core.h>

#include "core/slicer/nonplanar/place.h"

namespace spinneret::nonplanar {

MachineTransform::MachineTransform(const slicer::Scene& scene, const slicer::Options& job,
                                   const Head& head, double firstLevel, toolpath::Emitter& emitter)
    : bed_(job.bed),
      head_(head),
      shift_{job.bed.centre.x + scene.offCentre.x,
             head.belt ? firstLevel / std::sin(toRadians(head.nozzleTilt))
                       : job.bed.centre.y + scene.offCentre.y,
             job.settings.number("zoff")},
      emitter_(emitter) {}

Vec3 MachineTransform::onMachine(const Vec3& point) const {
    return head_.toMachine(point + shift_);
}

void MachineTransform::requireReach(const Vec3& point) const {
    const Vec3 placed = onMachine(point);
    if (point.z + shift_.z < 0) {
        throw PlacedError("The nozzle would be below the bed", point, "Raise zoff.");
    }
    if (!bed_.holds(Vec2{placed.x, placed.y} - bed_.centre) || placed.z > bed_.size.z + 1e-6) {
        throw PlacedError(
            fmt::format("The nozzle would leave the bed, which is {} and takes a "
                        "height of {:g} mm,",
                        bed_.describe(), bed_.size.z),
            point, shift_.z > 0 ? "Scale the model down, or lower zoff." : "Scale the model down.");
    }
}

void MachineTransform::add(const toolpath::Path& path) {
    toolpath::Path placed = path;
    requireReach(path.start);
    placed.start = onMachine(path.start);
    for (toolpath::Extrusion& extrusion : placed.extrusions) {
        requireReach(extrusion.to);
        extrusion.to = onMachine(extrusion.to);
    }
    for (toolpath::Waypoint& point : placed.way) {
        point.at = onMachine(point.at);
    }
    emitter_.add(placed);
}

void MachineTransform::leave(Way way) {
    // A belt has only to move on, which the emitter's last lift does.
    way.resize(head_.belt ? 0 : way.size());
    for (toolpath::Waypoint& point : way) {
        point.at = onMachine(point.at);
    }
    emitter_.leave(way);
}

}  // namespace spinneret::nonplanar
