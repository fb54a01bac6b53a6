#pragma once

#include <string_view>

#include "core/geometry/vec3.h"
#include "core/settings/settings.h"
#include "core/toolpath/toolpath.h"

/// What the generators of parts in plain layers have in common.
namespace spinneret::generators {

/// The bed and the bead of such a part. Its own coordinates start at the bed's centre.
class PartPlacement {
public:
    PartPlacement(const settings::Settings& settings, double lineWidth);

    /// Throws InputError unless the nozzle can reach `half` to either side, and `half.z` up.
    void requireRoom(std::string_view part, const Vec3& half) const;

    /// How many layers come nearest to `height`.
    int layersFor(double height) const;

    double zOf(int layer) const {
        return (layer + 1) * layerHeight_;
    }

    toolpath::Path begin(toolpath::ExtrusionRole role, int layer, double x, double y) const;
    void lineTo(toolpath::Path& path, double x, double y) const;

    /// Round the centre. `sweep` is in radians, anticlockwise.
    void arcTo(toolpath::Path& path, double x, double y, double sweep) const;

    /// Round the centre, from its corner at +X and -Y.
    toolpath::Path rectangle(toolpath::ExtrusionRole role, int layer, double halfX,
                             double halfY) const;

private:
    Vec3 bed_;
    double layerHeight_;
    double lineWidth_;
    double mmPerMinute_;
    int fan_;
};

}  // namespace spinneret::generators
