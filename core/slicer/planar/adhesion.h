#pragma once

#include "core/slicer/planar/extrusion_line.h"
#include "core/slicer/planar/skin_and_support_areas.h"

namespace spinneret::slicer {

/// What is printed round and under the model. Its levels count the raft's layers first.
class Adhesion {
public:
    /// Throws InputError if it does not fit the bed.
    Adhesion(const std::vector<Layer>& layers,
             const std::vector<SkinAndSupportAreas>& skinAndSupport, const Scene& scene,
             const Options& options, Warnings& warnings);

    /// Those that the print uses, the first one first.
    const std::vector<std::size_t>& tools() const {
        return tools_;
    }

    const std::vector<Slab>& raftSlabs() const {
        return raftSlabs_;
    }

    /// How far the model stands above the bed, in mm.
    double lift() const {
        return lift_;
    }

    /// Skirt and brim, from the outside in.
    ExtrusionLines rings(std::size_t level, double height) const;
    LayerPart raft(std::size_t level) const;

    /// The share `part` of `parts` of the tower on which a tool is primed after a change. Empty
    /// above the last change.
    ExtrusionLines tower(std::size_t level, double height, std::size_t part,
                         std::size_t parts) const;

private:
    void findTools(const std::vector<Layer>& layers,
                   const std::vector<SkinAndSupportAreas>& skinAndSupport);
    void planRaft(const Polygons& footprint);
    void planBrim(const Polygons& footprint);
    void planTower(const Bounds& taken);
    void planSkirt(const Polygons& within, Warnings& warnings);
    bool fits(const Polygons& shape) const;
    void requireRoom(const Polygons& shape, std::string_view what, std::string_view remedy) const;

    const Options& options_;
    Vec2 offCentre_;
    ExtrusionSize extrusion_;
    std::vector<std::size_t> tools_;
    std::vector<Slab> raftSlabs_;
    double lift_ = 0;
    Polygons raft_;
    Polygons brim_;
    Polygons skirt_;
    std::size_t skirtLevels_ = 0;
    Bounds tower_;
    /// Of the model's.
    std::size_t towerLayers_ = 0;
};

}  // namespace spinneret::slicer
