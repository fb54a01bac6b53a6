#pragma once

#include <functional>
#include <string_view>

#include "core/slicer/planar/scene.h"

namespace spinneret::nonplanar {

/// A surface with one height over each place on the bed.
struct Sheet {
    using Heights = std::function<double(double x, double y)>;

    Heights heightAt;
    /// A longer line could step over a feature.
    double grain = Box::kFar;
    /// Whether its heights are meant as they are, and not just as a shape.
    bool isPlaced = false;
};

/// What a sheet is fitted to.
struct SheetSite {
    const slicer::Scene& scene;
    Box space;
    Vec3 centre;
    /// In radians: the slope that a sheet keeps within, where its own numbers do not say.
    double steepest = 0;
    /// For `hemisphere`.
    bool hollow = false;
};

/// From a setting such as `wave 1 20`, as docs/non-planar.md has them. Throws InputError.
Sheet readSheet(std::string_view written, const SheetSite& site);

}  // namespace spinneret::nonplanar
