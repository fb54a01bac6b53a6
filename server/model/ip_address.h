#pragma once

#include <optional>
#include <string>

namespace spinneret {

/// An IP address as requests have it. Nothing if it is none.
std::optional<std::string> readIpAddress(std::string_view written);

}  // namespace spinneret
