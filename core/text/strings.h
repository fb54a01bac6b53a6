#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Small string helpers. None depends on the locale.
namespace spinneret::text {

constexpr bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

constexpr bool isLetter(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

constexpr bool isBlank(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

constexpr bool isPrintableAscii(char c) {
    return c >= ' ' && c <= '~';
}

constexpr char toUpper(char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

constexpr bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

std::string_view trim(std::string_view text);
std::string toLower(std::string_view text);

/// Removes `prefix` from the start of `text`, and says whether it was there.
constexpr bool consume(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) {
        return false;
    }
    text.remove_prefix(prefix.size());
    return true;
}

/// Removes and returns everything before the first `separator`, and drops the separator.
std::string_view takeUntil(std::string_view& text, char separator);

/// The trimmed, non-empty pieces between any of the `separators`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// The text inside one pair of single or double quotes, or the text itself.
std::string_view unquote(std::string_view text);

/// Valid UTF-8 on one line: bad bytes and control characters are replaced.
std::string printable(std::string_view bytes);

/// At most `maxBytes` of valid UTF-8, cut between characters.
std::string_view truncate(std::string_view utf8, std::size_t maxBytes);

/// A name from a file, printable and of at most `maxBytes`. What is not UTF-8 is read as Latin-1.
std::string shortName(std::string_view bytes, std::size_t maxBytes);

/// Foreign text for a message: printable, shortened and in quotes.
std::string quote(std::string_view bytes);

/// "4 GiB", "16 KiB", "12 bytes".
std::string formatBytes(std::uint64_t bytes);

}  // namespace spinneret::text
