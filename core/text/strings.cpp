#include "core/text/strings.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <iterator>

namespace spinneret::text {

std::string_view trim(std::string_view text) {
    while (!text.empty() && isBlank(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && isBlank(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

std::string toLower(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return lower;
}

std::string_view takeUntil(std::string_view& text, char separator) {
    const std::string_view piece = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    return piece;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> pieces;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of(separators), text.size());
        const std::string_view piece = trim(text.substr(0, end));
        if (!piece.empty()) {
            pieces.push_back(piece);
        }
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return pieces;
}

std::string_view unquote(std::string_view text) {
    const bool quoted = text.size() >= 2 && text.front() == text.back() &&
                        (text.front() == '"' || text.front() == '\'');
    return quoted ? text.substr(1, text.size() - 2) : text;
}

std::string printable(std::string_view bytes) {
    std::string safe(bytes);
    for (char& c : safe) {
        if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') {
            c = isBlank(c) ? ' ' : '?';
        }
    }
    // The closing blank lets the library replace a character that is cut off at the end.
    safe += ' ';
    std::string valid;
    utf8::replace_invalid(safe.begin(), safe.end(), std::back_inserter(valid));
    valid.pop_back();
    return valid;
}

std::string_view truncate(std::string_view utf8, std::size_t maxBytes) {
    if (utf8.size() <= maxBytes) {
        return utf8;
    }
    std::size_t end = maxBytes;
    while (end > 0 && (static_cast<unsigned char>(utf8[end]) & 0xC0U) == 0x80U) {
        --end;
    }
    return utf8.substr(0, end);
}

std::string shortName(std::string_view bytes, std::size_t maxBytes) {
    bytes = truncate(bytes, maxBytes);
    if (utf8::is_valid(bytes.begin(), bytes.end())) {
        return printable(bytes);
    }
    std::string converted;
    for (const char byte : bytes) {
        utf8::append(static_cast<unsigned char>(byte), std::back_inserter(converted));
    }
    return printable(truncate(converted, maxBytes));
}

std::string quote(std::string_view bytes) {
    constexpr std::size_t kShownBytes = 60;
    const std::string shown = printable(bytes.substr(0, 2 * kShownBytes));
    const char* ellipsis = shown.size() > kShownBytes ? "..." : "";
    return fmt::format("\"{}{}\"", truncate(shown, kShownBytes), ellipsis);
}

std::string formatBytes(std::uint64_t bytes) {
    constexpr std::array kUnits{"bytes", "KiB", "MiB", "GiB"};
    auto amount = static_cast<double>(bytes);
    std::size_t unit = 0;
    while (amount >= 1024 && unit + 1 < kUnits.size()) {
        amount /= 1024;
        ++unit;
    }
    return fmt::format("{:.4g} {}", amount, kUnits.at(unit));
}

}  // namespace spinneret::text
