#pragma once

#include "core/slicer/nonplanar/collision_checker.h"
#include "core/slicer/nonplanar/head_kinematics.h"

namespace spinneret::nonplanar {

using Way = std::vector<toolpath::Waypoint>;

/// Finds the nozzle's ways between beads. Each starts where the nozzle is, and ends at its goal.
class TravelPlanner {
public:
    /// What is passed must outlive it.
    TravelPlanner(const slicer::Scene& scene, const slicer::Options& job,
                  const HeadKinematics& kinematics, const CollisionChecker& collisions);

    /// Through the flat points `via`, and `hop` above the layer. Nothing if that is not clear. A
    /// head that turns without end may arrive whole turns from the attitude of `to`.
    std::optional<Way> alongLayer(const Curves& curves, const Pose& from, std::vector<Vec3> via,
                                  const Pose& to, double hop) const;

    /// Along the layer, and round its centre as far as the head has to turn.
    std::optional<Way> roundCentre(const Curves& curves, const Pose& from, const Pose& to) const;

    /// Above all that is printed. If no height is clear, `obstacle` says where it is not.
    Way overhead(const toolpath::Waypoint& from, const toolpath::Waypoint& to,
                 std::optional<Vec3>& obstacle) const;

    /// Out of the layer, and up until the nozzle's body is `above` all that is printed.
    Way departure(const toolpath::Waypoint& from, double above) const;

private:
    bool isInReach(const toolpath::Waypoint& point) const;

    const slicer::Bed& bed_;
    Vec2 offCentre_;
    const HeadKinematics& kinematics_;
    const CollisionChecker& collisions_;
    double lowest_;
    double ceiling_;
};

}  // namespace spinneret::nonplanar
