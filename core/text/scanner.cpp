#include "core/text/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/text/strings.h"

namespace spinneret::text {

namespace {

/// A spreadsheet's error in the place of a number must not pass for a comment.
bool startsLineComment(std::string_view text) {
    constexpr std::array<std::string_view, 8> kCellErrors{"#DIV/0!", "#N/A",  "#NAME?",  "#NULL!",
                                                          "#NUM!",   "#REF!", "#VALUE!", "#ERROR!"};
    const auto opens = [text](std::string_view word) {
        return text.starts_with(word);
    };
    return opens("//") || (opens("#") && std::ranges::none_of(kCellErrors, opens));
}

}  // namespace

bool Scanner::skip(char expected) {
    if (!rest_.starts_with(expected)) {
        return false;
    }
    take(1);
    return true;
}

void Scanner::skipSpace() {
    while (!atEnd()) {
        if (isBlank(peek())) {
            take(1);
        } else if (startsLineComment(rest_)) {
            takeUntilAny("\n");
        } else if (rest_.starts_with("/*")) {
            const std::size_t end = rest_.find("*/", 2);
            if (end == std::string_view::npos) {
                fail("this /* comment is never closed with */.");
            }
            take(end + 2);
        } else {
            return;
        }
    }
}

std::string_view Scanner::take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    line_ += static_cast<int>(std::ranges::count(taken, '\n'));
    return taken;
}

std::string_view Scanner::takeUntilAny(std::string_view stops) {
    return take(rest_.find_first_of(stops));
}

std::string_view Scanner::takeLine() {
    const std::string_view line = takeUntilAny("\n");
    std::size_t end = line.find_first_of("#/");
    while (end != std::string_view::npos && !startsLineComment(line.substr(end))) {
        end = line.find_first_of("#/", end + 1);
    }
    return trim(line.substr(0, end));
}

std::string Scanner::place() const {
    return fmt::format("{} line {}", name_, line_);
}

void Scanner::fail(std::string_view problem) const {
    throw InputError(fmt::format("{}: {}", place(), problem));
}

void Scanner::failExpecting(std::string_view expected) const {
    if (atEnd()) {
        fail(fmt::format("expected {}, but the file ends. Is it cut off?", expected));
    }
    const std::string_view found = rest_.substr(0, rest_.find('\n'));
    fail(fmt::format("expected {}, but found {}.", expected, quote(found)));
}

}  // namespace spinneret::text
