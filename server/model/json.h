#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "core/base/limits.h"

namespace spinneret {

using Json = nlohmann::json;

/// Throws a Problem that says where the text is broken, or that it is past a limit.
Json parseJson(std::string_view text, std::size_t mostValues = limits::kJsonValues);

/// Python writes the bare words Infinity and NaN, which JSON does not have. Throws Json::exception.
Json parsePythonJson(std::string_view written);

/// Never throws on text that is not UTF-8: bad bytes are replaced.
std::string dumpJson(const Json& value);

}  // namespace spinneret
