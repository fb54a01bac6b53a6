#pragma once

#include <string>

#include "core/base/error.h"
#include "core/geometry/vec3.h"

namespace spinneret::nonplanar {

/// A refusal that names a place in the scene. Whoever knows where the model's origin is words it.
class PlacedError : public InputError {
public:
    PlacedError(const std::string& cause, const Vec3& place, const std::string& remedy)
        : InputError(cause), place_(place), remedy_(remedy) {}

    /// `origin` is that of the model's own coordinates.
    std::string describe(const Vec3& origin) const;

private:
    Vec3 place_;
    /// Copying an exception must not throw.
    std::runtime_error remedy_;
};

/// As "x = 1.5, y = 0, z = 20".
std::string describePlace(const Vec3& place);

}  // namespace spinneret::nonplanar
