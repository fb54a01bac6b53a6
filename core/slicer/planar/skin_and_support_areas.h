#pragma once

#include "core/slicer/planar/layers.h"

namespace spinneret::slicer {

/// What a layer needs to know of the others.
struct SkinAndSupportAreas {
    /// Its own outline, with fewer points, for comparing layers.
    polygon::RingSet rough;
    /// Where the model goes on for all of its top layers above and bottom layers below.
    polygon::RingSet buried;
    Polygons support;
    /// The part of the support that is dense, just under the model.
    Polygons supportRoof;
};

std::vector<SkinAndSupportAreas> survey(const std::vector<Layer>& layers, const Options& options,
                                        Warnings& warnings);

/// In support.cpp.
void planSupport(const std::vector<Layer>& layers, const Options& options,
                 std::vector<SkinAndSupportAreas>& skinAndSupport, Warnings& warnings);

}  // namespace spinneret::slicer
