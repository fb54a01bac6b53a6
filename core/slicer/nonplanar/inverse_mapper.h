#pragma once

#include "core/slicer/nonplanar/travel_planner.h"

namespace spinneret::nonplanar {

/// Takes paths in the flat spaces of segments, and passes them on as they lie in the scene, with
/// their true plastic, their attitudes and the ways between them.
class InverseMapper : public toolpath::PathSink {
public:
    /// What is passed must outlive it.
    InverseMapper(const slicer::Scene& scene, const slicer::Options& job,
                  const HeadKinematics& kinematics, CollisionChecker& collisions,
                  toolpath::PathSink& sink);

    /// A skirt or a brim, which is in the scene already. It makes the first layer.
    void addLevel(toolpath::Path path);

    /// If it `sharesLayer`, its first layer is that of the skirt.
    void beginSegment(const Segment& segment, bool sharesLayer);
    void beginBand(const Vec2& scale);
    void add(const toolpath::Path& flat) override;

    /// The way out, after the last bead.
    Way departure() const;

    std::uint64_t extrusions() const {
        return extrusions_;
    }

private:
    /// Plastic that the head can lay without a break.
    struct Run {
        std::vector<Pose> poses;
        /// The flat bead that each pose but the first is an end of.
        std::vector<const toolpath::Extrusion*> sources;
    };

    Vec3 unscaled(const Vec3& point) const;
    std::vector<Run> splitAtLimit(const Run& whole) const;
    void lay(Run& run, const toolpath::Path& flat, bool isFirst);
    void findWay(Run& run, std::vector<Vec3> via, toolpath::Path& path);
    toolpath::Extrusion extrusionOf(const Pose& from, const Pose& to,
                                    const toolpath::Extrusion& flat) const;

    const HeadKinematics& kinematics_;
    CollisionChecker& collisions_;
    TravelPlanner travelPlanner_;
    toolpath::PathSink& sink_;

    const Segment* segment_ = nullptr;
    std::optional<Curves> curves_;
    bool isFirstSegment_ = true;
    double flow_ = 1;
    /// The least and the most that bending may multiply a bead's plastic by.
    std::pair<double, double> flowLimits_;
    double fastest_ = 0;
    double hop_ = 0;
    Vec2 scale_{1, 1};
    std::optional<int> flatLayer_;
    int layer_ = -1;

    std::optional<Pose> nozzle_;
    /// Whether the nozzle's flat place is in this segment's space.
    bool isInSegment_ = false;
    std::uint64_t extrusions_ = 0;
};

}  // namespace spinneret::nonplanar
