#pragma once

#include <optional>
#include <vector>

#include "core/geometry/vec3.h"
#include "core/settings/settings.h"

namespace spinneret::vase {

/// No bead of the wall gets less plastic than one this tall, in mm: a thinner one would tear.
inline constexpr double kThinnestExtrusion = 0.1;

inline constexpr int kPrimingRings = 3;

/// The fan and the speed from one height on.
struct HeightStep {
    double fromZ = 0;
    int fan = 0;
    double mmPerMinute = 0;
};

/// The settings of `spin`, checked against each other, with automatic values filled in.
struct Options {
    /// Throws InputError where settings contradict each other.
    Options(const settings::Settings& settings, Warnings& warnings);

    const HeightStep& stepAt(double z) const;
    double widthAt(double z) const;

    Vec3 bed;
    double layerHeight;
    double overhang;
    double lineWidth;
    /// Absent for a round vase, where it depends on the radius.
    std::optional<double> sides;
    int shells;
    /// Rising, and starting below the bed.
    std::vector<HeightStep> steps;
    std::vector<double> widthHeights;
    std::vector<double> lineWidths;
    double extrusionFactor;
    int floorLayers;
    double brim;
    bool trueThickness;
    bool smooth;
    /// Both are 0 unless there are flutes, and so for ripples.
    int flutes = 0;
    double fluteDepth = 0;
    int ripples = 0;
    double rippleDepth = 0;
    /// In degrees. 0 for a plain round vase, on which it would not show.
    double twist = 0;
    double minTurnTime;
    double maxFlow;
    bool blendSteps;
    bool arcs;
};

}  // namespace spinneret::vase
