#pragma once

#include <span>

#include "core/slicer/nonplanar/curves.h"
#include "core/slicer/nonplanar/occupancy_octree.h"
#include "core/slicer/nonplanar/stack.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::nonplanar {

/// Keeps what has been printed, and warns of what would go wrong: each kind once for a segment.
class CollisionChecker {
public:
    /// What is passed must outlive it.
    CollisionChecker(const slicer::Scene& scene, const settings::Settings& job, const Head& head,
                     Warnings& warnings);

    /// Warns if a part of it starts in mid-air.
    void beginSegment(const Segment& segment, const Stack& stack);
    void endSegment();

    /// The beads since the last call become something to stand on, and to collide with.
    void endLayer();

    /// Returns what to say if the nozzle's body touches the part on the way, and else nothing.
    std::string watch(std::span<const Pose> extrusion, toolpath::ExtrusionRole role);

    /// The first point of a travel at which the nozzle or its body would touch the part.
    std::optional<Vec3> findObstacle(std::span<const toolpath::Waypoint> way) const;

    /// Warns of a collision. Returns the warning, or nothing if the segment has had one.
    std::string reportCollision(const Vec3& place, std::string_view remedy);

    bool isTouching(const Pose& pose) const {
        return touches(pose.at, pose.attitude, opening_);
    }

    bool isOnBed(const Vec3& nozzle) const;

    double highest() const {
        return std::max(occupancy_.highest(), highestInLayer_);
    }

private:
    bool touches(const Vec3& nozzle, const Attitude& attitude, double opening) const;
    bool isHeld(const Vec3& nozzle) const;
    void findFloating(const Stack& stack);
    std::string watchBed(const Pose& pose);
    void endSpan();
    void watchSupport(const Vec3& from, const Vec3& to);
    std::string remedyAt(const Pose& pose) const;

    Vec3 origin_;
    const Head& head_;
    Warnings& warnings_;
    /// In radians, from the nozzle's axis to the side of its body.
    double opening_;
    /// How far the model stands above the bed.
    double pedestal_;
    OccupancyOctree occupancy_;
    std::vector<std::pair<Vec3, Vec3>> layer_;
    double highestInLayer_ = 0;

    const Segment* segment_ = nullptr;
    bool isFirstSegment_ = true;
    /// A bead holds on to plastic that is no further away than this.
    double reach_ = 0;
    bool hasCollided_ = false;
    bool grazesBed_ = false;
    bool floats_ = false;
    /// The points of the outer wall since it last held on to anything.
    std::vector<Vec3> span_;
    /// One of its ends holds on to nothing.
    bool spanIsStub_ = false;
    std::optional<Vec3> hangsAt_;
};

}  // namespace spinneret::nonplanar
