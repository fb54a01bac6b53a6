#pragma once

#include <map>

#include "core/slicer/planar/cut.h"

namespace spinneret::slicer {

/// What routing needs of a model at one height, whichever way it was cut.
struct Layer {
    Slab slab;
    Polygons outline;
    /// The outline, shared out among the tools that print it.
    std::map<std::size_t, Polygons> byTool;
    /// Where each of the options' modifiers applies.
    std::vector<Polygons> modified;
    std::vector<Line> unclosed;
    /// If there is one, only what lies in it is printed, and its edge gets no wall.
    std::optional<Polygons> window;
};

/// Throws InputError if no layer holds anything.
std::vector<Layer> cutLayers(const Scene& scene, const Options& options, Warnings& warnings);

/// A picture of a layer, in mm on the bed. What the mesh left open is drawn in red.
std::string toSvg(const Layer& layer, const Scene& scene, const Options& options);

}  // namespace spinneret::slicer
