#include "server/http/header_values.h"

#include <algorithm>
#include <boost/url/encode.hpp>
#include <boost/url/pct_string_view.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>

#include "core/text/strings.h"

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

}  // namespace spinneret::http
