#pragma once

#include <string_view>
#include <vector>

#include "core/base/bytes.h"
#include "core/settings/setting.h"

namespace spinneret::settings {

/// Reads a config file: JSON as people write it (comments, trailing commas, a closing `};`), or
/// `key = value` lines with `#` comments and `[scope]` sections. Throws InputError with the line.
std::vector<Entry> readConfig(const NamedBytes& file);

/// Reads one `key=value`, as given to `-S`.
Entry readAssignment(std::string_view assignment, std::string_view place);

}  // namespace spinneret::settings
