#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spinneret::text {

/// A whole text as one finite number, as a person or a spreadsheet writes it: a sign, an exponent
/// and a decimal comma are all taken.
std::optional<double> parseNumber(std::string_view text);

/// A whole text as an integer.
std::optional<std::int64_t> parseInteger(std::string_view text);

/// Removes a plain decimal from the start of `text`. There is no exponent, because in G-code
/// `X1E5` is two words.
std::optional<double> takeDecimal(std::string_view& text);

/// Removes an integer from the start of `text`.
std::optional<std::int64_t> takeInteger(std::string_view& text);

/// `value` rounded to at most `decimals` places, with no exponent and no trailing zeros.
std::string formatDecimal(double value, int decimals = 3);

/// Writes `units` × 10^-`decimals` in the same form at `out`, which needs room for 24 characters,
/// and returns the new end.
char* writeScaled(char* out, std::int64_t units, int decimals);

}  // namespace spinneret::text
