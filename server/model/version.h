#pragma once

#include <string_view>

namespace spinneret {

std::string_view version();

}  // namespace spinneret
