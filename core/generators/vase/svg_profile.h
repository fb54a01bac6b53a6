#pragma once

#include <string>
#include <string_view>

#include "core/generators/vase/profile.h"

namespace spinneret::vase {

/// The first path of a drawing, with the page's left edge as the axis and the path's lower end on
/// the bed. `svg` is UTF-8. Throws InputError, naming `name`.
Profile readSvgProfile(const std::string& name, std::string_view svg);

}  // namespace spinneret::vase
