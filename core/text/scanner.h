#pragma once

#include <string>
#include <string_view>

namespace spinneret::text {

/// Walks through decoded text for a parser, and knows the line that it is on.
class Scanner {
public:
    /// `name` is what messages call the text. Both must outlive the scanner.
    Scanner(std::string_view name, std::string_view text) : name_(name), rest_(text) {}

    bool atEnd() const {
        return rest_.empty();
    }

    /// The next character, or NUL at the end.
    char peek() const {
        return rest_.empty() ? '\0' : rest_.front();
    }

    std::string_view rest() const {
        return rest_;
    }

    int line() const {
        return line_;
    }

    /// Steps over `expected` if it is next.
    bool skip(char expected);

    /// Steps over blanks, line ends, and `#`, `//` and `/* */` comments.
    void skipSpace();

    std::string_view take(std::size_t count);

    /// Takes everything before the first of `stops`.
    std::string_view takeUntilAny(std::string_view stops);

    /// Takes the rest of the line, and returns it trimmed and without its comment.
    std::string_view takeLine();

    /// "vase.json line 3".
    std::string place() const;

    /// Throws an InputError at the current place.
    [[noreturn]] void fail(std::string_view problem) const;

    /// Throws an InputError that says what was expected here, and what stands here instead.
    [[noreturn]] void failExpecting(std::string_view expected) const;

private:
    std::string_view name_;
    std::string_view rest_;
    int line_ = 1;
};

}  // namespace spinneret::text
