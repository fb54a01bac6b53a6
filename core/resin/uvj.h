#pragma once

#include "core/resin/stack.h"
#include "core/slicer/planar/toolpath_planner.h"

namespace spinneret::resin {

/// From a UVJ's config.json. `job` has its size already. Throws InputError.
void readUvj(const std::string& config, const std::string& name, std::size_t layers, Job& job);

/// With `delays`, in seconds, as each layer's wait before it is cured.
void writeUvj(Stack& stack, std::span<const double> delays, ByteSink& sink,
              const slicer::Progress& progress);

}  // namespace spinneret::resin
