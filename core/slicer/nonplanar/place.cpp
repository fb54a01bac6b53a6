#include "core/slicer/nonplanar/place.h"

#include <fmt/core.h>

#include "core/text/numbers.h"

namespace spinneret::nonplanar {

std::string PlacedError::describe(const Vec3& origin) const {
    return fmt::format("{} at {}. {}", what(), describePlace(place_ - origin), remedy_.what());
}

std::string describePlace(const Vec3& place) {
    return fmt::format("x = {}, y = {}, z = {}", text::formatDecimal(place.x, 1),
                       text::formatDecimal(place.y, 1), text::formatDecimal(place.z, 1));
}

}  // namespace spinneret::nonplanar
