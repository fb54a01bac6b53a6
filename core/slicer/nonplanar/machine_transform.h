#pragma once

#include "core/slicer/nonplanar/travel_planner.h"
#include "core/toolpath/emitter.h"

namespace spinneret::nonplanar {

/// Moves paths from the scene to the machine's own coordinates, and on to the emitter.
class MachineTransform : public toolpath::PathSink {
public:
    /// What is passed must outlive it. On a belt, `firstLevel` is that of the first layer's bottom.
    MachineTransform(const slicer::Scene& scene, const slicer::Options& job, const Head& head,
                     double firstLevel, toolpath::Emitter& emitter);

    /// Throws InputError if the machine cannot reach it.
    void add(const toolpath::Path& path) override;
    void leave(Way way);

private:
    Vec3 onMachine(const Vec3& point) const;
    void requireReach(const Vec3& point) const;

    const slicer::Bed& bed_;
    const Head& head_;
    Vec3 shift_;
    toolpath::Emitter& emitter_;
};

}  // namespace spinneret::nonplanar
