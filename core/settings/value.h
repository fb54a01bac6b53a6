#pragma once

#include <string>
#include <string_view>

#include "core/settings/setting.h"

namespace spinneret::settings {

/// Reads `text` as a value of `setting`, in the setting's unit. Throws InputError if it has the
/// wrong type or is out of range; the caller adds the place.
Value parseValue(const Setting& setting, std::string_view text);

/// The value as parseValue would take it back.
std::string formatValue(const Value& value);

/// A text setting's value, which has `\n` for each line end, as lines.
std::string linesOf(std::string_view text);

/// "0.1 to 5", "true or false", or the choices.
std::string formatRange(const Setting& setting);

}  // namespace spinneret::settings
