#pragma once

#include <functional>

#include "core/slicer/planar/groundwork.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::slice {

/// Takes how much of the work is done, from 0 to 1.
using Progress = std::function<void(double)>;

/// The nozzle's ways through a stack of layers. The scene and the options must outlive it.
class Routes {
public:
    /// Throws InputError, as for a brim that leaves the bed.
    Routes(std::vector<Layer> layers, const Scene& scene, const Options& options,
           Warnings& warnings);

    /// Throws InputError if nothing would be printed, and warns if nothing stands on the bed.
    void requirePlastic(Warnings& warnings) const;

    /// Those that the print uses, the first one first.
    const std::vector<std::size_t>& tools() const {
        return groundwork_.tools();
    }

    /// Only a few layers' strokes are held at a time.
    void trace(toolpath::PathSink& sink, Warnings& warnings, const Progress& progress) const;

private:
    const Scene& scene_;
    const Options& options_;
    std::vector<Layer> layers_;
    std::vector<Surroundings> surroundings_;
    Groundwork groundwork_;
};

}  // namespace spinneret::slice
