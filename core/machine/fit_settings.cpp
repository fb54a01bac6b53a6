#include "core/machine/fit_settings.h"

#include <algorithm>

#include "core/settings/slice_table.h"

namespace spinneret {
namespace {

using settings::Cap;

/// What the printer makes of a setting that has the value `own`.
std::optional<double> capped(Cap cap, std::optional<double> own, const MachineLimits& machine) {
    const auto atMost = [&](double limit) {
        return own > limit ? std::optional(limit) : std::nullopt;
    };
    switch (cap) {
        case Cap::BedX:
            return machine.bed.x;
        case Cap::BedY:
            return machine.bed.y;
        case Cap::BedZ:
            return machine.bed.z;
        case Cap::MiddleX:
            return own ? std::optional(machine.bed.x / 2) : own;
        case Cap::MiddleY:
            return own ? std::optional(machine.bed.y / 2) : own;
        case Cap::Nozzle:
            return machine.nozzle;
        case Cap::NozzleTemp:
            return atMost(machine.maxNozzleTemp);
        case Cap::BedTemp:
            return atMost(machine.maxBedTemp);
        default:
            return std::nullopt;
    }
}

/// The head's own figures always hold. A nozzle that is fixed at a tilt also chooses the layers,
/// unless a person has.
void fitToHead(settings::Settings& settings, const Head& head) {
    const auto impose = [&](std::string_view name, const settings::Value& value) {
        settings.set(name, value, "the printer");
    };
    const auto suggest = [&](std::string_view name, const settings::Value& value) {
        if (settings.isDefault(name)) {
            impose(name, value);
        }
    };
    if (head.rotationAxis != '\0') {
        impose("rot_gcode", std::string(1, head.rotationAxis));
        impose("rot_offset", head.rotationOffset);
        impose("rot_revolv", head.endless ? settings.number("rot_revolv") : 1);
    }
    if (head.tiltAxis != '\0') {
        impose("tilt_gcode", std::string(1, head.tiltAxis));
        const std::string slicing =
            settings.isAutomatic("slicing") ? "" : settings.choice("slicing");
        if (slicing == "conic" || slicing == "tilted") {
            suggest("axis", 5.0);
        }
    }
    if (head.nozzleTilt > 0) {
        impose("nozzle_tilt", head.nozzleTilt);
        impose("belt", head.belt);
        suggest("angle", std::min(head.nozzleTilt, settings::kSteepestLayer));
        suggest("axis", head.rotationAxis == '\0' ? 3.0 : 4.0);
    }
}

}  // namespace

void fitSettings(settings::Settings& settings, const MachineLimits& machine, Warnings& warnings) {
    for (const settings::Setting& setting : settings.scope().settings) {
        const auto own = settings.numberUnlessAutomatic(setting.name);
        if (const auto value = capped(setting.cap, own, machine)) {
            settings.overrule(setting.name, *value, warnings);
        }
    }
    if (settings.scope().name == "slice") {
        fitToHead(settings, machine.head);
    }
}

}  // namespace spinneret
