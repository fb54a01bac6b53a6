#include "core/geometry/polyhole.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/error.h"

namespace spinneret {

Polyhole polyholeFor(double wanted, double tolerance, double trackWidth) {
    if (wanted <= tolerance) {
        throw InputError(
            fmt::format("tolerance is {:g} mm, and a hole of {:g} mm must be larger than that.",
                        tolerance, wanted));
    }
    using std::numbers::pi;
    // Less a trifle, or a hole of twice the tolerance would get 4 sides by rounding alone.
    const double sides =
        std::max(std::ceil(pi / std::acos((wanted - tolerance) / wanted) - 1e-9), 3.0);
    return {static_cast<int>(sides),
            (trackWidth + std::hypot(trackWidth, wanted)) / std::cos(pi / sides)};
}

}  // namespace spinneret
