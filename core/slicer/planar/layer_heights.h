#pragma once

#include "core/slicer/planar/scene.h"

namespace spinneret::slicer {

/// The heights that a layer fills, in mm.
struct Slab {
    double bottom = 0;
    double top = 0;

    double height() const {
        return top - bottom;
    }

    double middle() const {
        return (bottom + top) / 2;
    }
};

/// From the bed up, of fixed or adaptive height. Throws InputError if there is none.
std::vector<Slab> chooseSlabs(const Scene& scene, const Options& options);

}  // namespace spinneret::slicer
