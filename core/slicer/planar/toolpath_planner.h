#pragma once

#include <functional>

#include "core/slicer/planar/adhesion.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::slicer {

/// Takes how much of the work is done, from 0 to 1.
using Progress = std::function<void(double)>;

/// The nozzle's ways through a stack of layers. The scene and the options must outlive it.
class ToolpathPlanner {
public:
    /// Throws InputError, as for a brim that leaves the bed.
    ToolpathPlanner(std::vector<Layer> layers, const Scene& scene, const Options& options,
                    Warnings& warnings);

    /// Throws InputError if nothing would be printed, and warns if nothing stands on the bed.
    void requireExtrusion(Warnings& warnings) const;

    /// Those that the print uses, the first one first.
    const std::vector<std::size_t>& tools() const {
        return adhesion_.tools();
    }

    /// Only a few layers' strokes are held at a time.
    void trace(toolpath::PathSink& sink, Warnings& warnings, const Progress& progress) const;

private:
    const Scene& scene_;
    const Options& options_;
    std::vector<Layer> layers_;
    std::vector<SkinAndSupportAreas> skinAndSupport_;
    Adhesion adhesion_;
};

}  // namespace spinneret::slicer
