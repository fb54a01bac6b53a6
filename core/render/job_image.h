#pragma once

#include <cstdint>
#include <optional>

#include "core/analysis/analysis.h"
#include "core/base/bytes.h"
#include "core/geometry/vec3.h"
#include "core/render/image.h"

namespace spinneret::render {

/// Red, green and blue as x, y and z, each from 0 to 1.
using Colour = Vec3;

struct View {
    std::uint32_t width = 512;
    std::uint32_t height = 512;
    /// Degrees. The part is turned about Z, then Y, then tipped toward the eye about X. With all
    /// at 0 it is seen from the front.
    Vec3 rotation{30, 0, -20};
    /// At 1 the part fills the picture, and at 2 half of it.
    double distance = 1;
    /// Without one, each role has its own.
    std::optional<Colour> colour;
    bool grid = true;
    double gridMm = 10;
    /// Without one, the nozzle that the job states, or else its plastic, gives the beads' size.
    std::optional<double> nozzle;
    /// The share of the job's time up to which it is drawn.
    double complete = 1;
    /// Puts the bed under the lowest plastic, and not at Z 0.
    bool autolevel = false;
};

/// Draws a job's plastic on a clear background, in one pass and with no GPU. `analysis` must be of
/// the same G-code.
Image drawJob(ByteSource& gcode, const analysis::Analysis& analysis, const View& view);

}  // namespace spinneret::render
