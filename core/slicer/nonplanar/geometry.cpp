#include "core/slicer/nonplanar/geometry.h"

namespace spinneret::nonplanar {

Frame Geometry::frameAt(const Vec3& flat) const {
    constexpr double kStep = 1e-4;
    const Vec3 here = inverse(flat);
    const auto slopeAlong = [&](const Vec3& way) {
        return (inverse(flat + way * kStep) - here) * (1 / kStep);
    };
    const Vec3 area = cross(slopeAlong({1, 0, 0}), slopeAlong({0, 1, 0}));
    const Vec3 rise = slopeAlong({0, 0, 1});
    const Vec3 normal = unit(area);
    return {normal, dot(normal, rise), dot(area, rise)};
}

Vec3 Geometry::beside(const Vec3& flat, const Vec3& other) const {
    if (traits_.period == 0) {
        return flat;
    }
    return {other.x + std::remainder(flat.x - other.x, traits_.period), flat.y, flat.z};
}

}  // namespace spinneret::nonplanar
