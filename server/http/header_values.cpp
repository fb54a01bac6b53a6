#include "server/http/header_values.h"

#include <algorithm>
#include <boost/url/encode.hpp>
#include <boost/url/pct_string_view.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

namespace spinneret::http {
namespace {

/// Old browsers send Windows paths with bare backslashes, so only `\"` and `\\` are escapes.
std::string takeQuoted(std::string_view& rest) {
    std::string value;
    while (!rest.empty() && !text::consume(rest, "\"")) {
        if (rest.starts_with("\\\"") || rest.starts_with("\\\\")) {
            rest.remove_prefix(1);
        }
        value += rest.front();
        rest.remove_prefix(1);
    }
    return value;
}

}  // namespace

std::string mediaType(std::string_view value) {
    return text::toLower(text::trim(text::takeUntil(value, ';')));
}

std::optional<std::string> parameter(std::string_view value, std::string_view name) {
    while (!value.empty()) {
        const std::size_t end = std::min(value.find_first_of(";="), value.size());
        const std::string key = text::toLower(text::trim(value.substr(0, end)));
        value.remove_prefix(end);
        const bool hasValue = text::consume(value, "=");
        const bool quoted = hasValue && text::consume(value, "\"");
        std::string found = quoted ? takeQuoted(value) : "";
        found += text::trim(text::takeUntil(value, ';'));
        if (hasValue && key == name) {
            return found;
        }
    }
    return std::nullopt;
}

std::string percentEncode(std::string_view bytes) {
    return boost::urls::encode(bytes, boost::urls::unreserved_chars);
}

std::string percentDecode(std::string_view encoded) {
    const auto checked = boost::urls::make_pct_string_view(encoded);
    return checked ? checked->decode() : std::string();
}

std::optional<ByteRange> readRange(std::string_view value, std::uint64_t size) {
    if (!text::consume(value, "bytes=") || !text::contains(value, "-") ||
        text::contains(value, ",")) {
        return std::nullopt;
    }
    const auto from = text::parseInteger(text::takeUntil(value, '-'));
    const auto to = text::parseInteger(value);
    if ((!from && !to) || to.value_or(0) < 0 || (from && to && *to < *from)) {
        return std::nullopt;
    }
    const auto given = static_cast<std::uint64_t>(to.value_or(INT64_MAX));
    // Without a start, the number counts back from the end.
    const std::uint64_t first =
        from ? static_cast<std::uint64_t>(*from) : size - std::min(given, size);
    if (first >= size) {
        throw Problem(HttpStatus::RangeNotSatisfiable, "The range lies past the end of the file.");
    }
    return ByteRange{first, from ? std::min(given, size - 1) : size - 1};
}

}  // namespace spinneret::http
