#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/settings/setting.h"

/// The one table of settings. Config files, `-S`, the API and the reference page all read it.
namespace spinneret::settings {

std::span<const Scope> scopes();

/// A name as it is compared: lower case, with no `_`, `-` or blank.
std::string foldName(std::string_view name);

const Scope* findScope(std::string_view name);
const Setting* findSetting(const Scope& scope, std::string_view name);

/// Whether any scope has it.
bool isSetting(std::string_view name);

/// The setting whose name is the fewest edits away from `name`.
const Setting& nearestSetting(const Scope& scope, std::string_view name);

}  // namespace spinneret::settings
