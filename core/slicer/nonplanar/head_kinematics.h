#pragma once

#include "core/machine/head.h"
#include "core/slicer/nonplanar/segment.h"

namespace spinneret::nonplanar {

/// `axis`, or the number that the plan's layers usually take.
int axesFor(const Plan& plan);

/// How the machine holds its nozzle.
class HeadKinematics {
public:
    /// Throws InputError if the machine cannot be what the settings say.
    HeadKinematics(const settings::Settings& job, std::span<const Segment> segments, int axes);

    const Head& head() const {
        return head_;
    }

    /// Whether the rotation follows the layer.
    bool turns() const {
        return !fixedTurn_;
    }

    /// Whether it may turn only from -180° to 180°.
    bool isLimited() const {
        return turns() && !head_.endless;
    }

    /// As square to the layer as it can be, with the least turning from `last`. The limit is the
    /// caller's to keep.
    Attitude aim(const Vec3& normal, const Attitude& last) const;

    /// The same turn, with the nozzle as upright as it can be.
    Attitude raised(const Attitude& attitude) const;

private:
    Head head_;
    std::optional<double> fixedTurn_;
};

}  // namespace spinneret::nonplanar
