#include "core/text/numbers.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/text/strings.h"

namespace spinneret::text {
namespace {

constexpr std::array<std::int64_t, 7> kPowersOfTen{1, 10, 100, 1000, 10'000, 100'000, 1'000'000};
constexpr std::size_t kIntegerDigits = 20;

std::optional<double> takeFloat(std::string_view& text, fast_float::chars_format format) {
    std::string_view rest = text;
    if (rest.starts_with('+') && !rest.starts_with("+-")) {
        rest.remove_prefix(1);
    }
    double value = 0;
    const char* end = rest.data() + rest.size();
    const auto result = fast_float::from_chars(rest.data(), end, value, format);
    if (result.ec != std::errc() || !std::isfinite(value)) {
        return std::nullopt;
    }
    text = std::string_view(result.ptr, end);
    return value;
}

}  // namespace

std::optional<double> parseNumber(std::string_view text) {
    text = trim(text);
    std::string plain = consume(text, "\u2212") ? "-" : "";
    plain += text;
    std::ranges::replace(plain, ',', '.');
    std::string_view rest = plain;
    const auto value = takeFloat(rest, fast_float::chars_format::general);
    return rest.empty() ? value : std::nullopt;
}

std::optional<std::int64_t> parseInteger(std::string_view text) {
    const auto value = takeInteger(text);
    return text.empty() ? value : std::nullopt;
}

std::optional<double> takeDecimal(std::string_view& text) {
    return takeFloat(text, fast_float::chars_format::fixed);
}

std::optional<std::int64_t> takeInteger(std::string_view& text) {
    std::int64_t value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value);
    if (result.ec != std::errc()) {
        return std::nullopt;
    }
    text = std::string_view(result.ptr, end);
    return value;
}

std::string formatDecimal(double value, int decimals) {
    constexpr double kLargestUnits = 9e18;
    const auto scale = static_cast<double>(kPowersOfTen.at(static_cast<std::size_t>(decimals)));
    const double units = std::clamp(value * scale, -kLargestUnits, kLargestUnits);
    std::array<char, 24> buffer{};
    char* end = writeScaled(buffer.data(), std::llround(units), decimals);
    return {buffer.data(), end};
}

char* writeScaled(char* out, std::int64_t units, int decimals) {
    if (units < 0) {
        *out++ = '-';
        units = -units;
    }
    const std::int64_t scale = kPowersOfTen[static_cast<std::size_t>(decimals)];
    out = std::to_chars(out, out + kIntegerDigits, units / scale).ptr;
    std::int64_t fraction = units % scale;
    if (fraction == 0) {
        return out;
    }
    while (fraction % 10 == 0) {
        fraction /= 10;
        --decimals;
    }
    *out = '.';
    for (int place = decimals; place > 0; --place) {
        out[place] = static_cast<char>('0' + fraction % 10);
        fraction /= 10;
    }
    return out + decimals + 1;
}

}  // namespace spinneret::text
