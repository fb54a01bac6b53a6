#pragma once

#include <optional>

#include "core/machine/head.h"

namespace spinneret {

/// Stock Marlin refuses to move filament below this, in °C.
inline constexpr double kColdestExtrusion = 170;

/// What a printer can physically take. Jobs are made for it and checked against it.
struct MachineLimits {
    Vec3 bed{200, 200, 200};
    double maxNozzleTemp = 275;
    double maxBedTemp = 120;
    /// Its diameter in mm, if that is known.
    std::optional<double> nozzle;
    Head head;

    bool operator==(const MachineLimits&) const = default;
};

}  // namespace spinneret
