#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace spinneret::text {

std::string toBase64(std::string_view bytes);

/// The padding may be missing. Nothing if `encoded` is not base64.
std::optional<std::string> fromBase64(std::string_view encoded);

}  // namespace spinneret::text
