#pragma once

#include <string_view>

#include "core/base/bytes.h"
#include "server/model/json.h"

namespace spinneret::recipes {

/// The member that marks a recipe, and holds the version of its format.
inline constexpr const char* kFormatMember = "spinneretRecipe";
inline constexpr int kFormat = 1;

/// A recipe or an index, however it was saved. Throws InputError, without the file's name.
Json parseShared(const NamedBytes& file);

/// Throws InputError unless each member is known, and of its kind and size.
void checkMembers(const Json& recipe);

/// 40 hex digits, and so safe in a path or a URL.
bool isHash(std::string_view text);

/// Of the values alone, whatever the layout, the order of members, or the spelling of numbers.
std::string hashOf(const Json& value);

}  // namespace spinneret::recipes
