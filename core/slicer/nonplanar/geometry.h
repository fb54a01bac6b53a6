#pragma once

#include <optional>

#include "core/geometry/polygon/polygons.h"
#include "core/geometry/vec3.h"

/// Layers that are not level planes. A model is mapped into a space where its layers are flat, and
/// is cut and routed there. The routes are mapped back. Lengths are in mm, from the scene's centre.
namespace spinneret::nonplanar {

using polygon::Vec2;

/// What a geometry does round one point of the flat space.
struct Frame {
    /// Of length 1, toward the later layers.
    Vec3 normal;
    /// A layer's true thickness and volume, for each unit of its flat ones.
    double thickness = 1;
    double volume = 1;
};

/// A family of layers. In the flat space, z is the layer's level, and x and y are a place in it.
class Geometry {
public:
    struct Traits {
        /// The flat x comes round after this, or never if it is 0.
        double period = 0;
        /// A longer line could step over a feature.
        double grain = Box::kFar;
        /// A level at which one layer must end and the next begin.
        std::optional<double> anchor;
        /// It has no layers below this height.
        std::optional<double> lowest;
        /// Going once round the flat origin turns the normal once about the upright.
        bool turnsAboutOrigin = false;
        /// "Class 2": the thickness has to be checked against its limits.
        bool changesShape = false;
        bool isPlane = false;
    };

    virtual ~Geometry() = default;

    virtual Vec3 forward(const Vec3& point) const = 0;
    virtual Vec3 inverse(const Vec3& flat) const = 0;

    /// What the flat x and y must be multiplied by at this level, to be about true lengths.
    virtual Vec2 scaleAt(double) const {
        return {1, 1};
    }

    /// Worked out from inverse(), unless a geometry knows better.
    virtual Frame frameAt(const Vec3& flat) const;

    /// `flat`, less the whole periods that lie between it and `other`.
    Vec3 beside(const Vec3& flat, const Vec3& other) const;

    const Traits& traits() const {
        return traits_;
    }

protected:
    Traits traits_;
};

}  // namespace spinneret::nonplanar
