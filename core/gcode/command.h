#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spinneret::gcode {

/// Marlin takes 95 bytes a line. This is what remains beside a nine-digit number and a checksum.
inline constexpr std::size_t kLongestCommand = 80;

/// One command taken apart: `G1 X5` has the letter G, the number 1 and the word X.
class Command {
public:
    Command() = default;

    explicit Command(std::string_view text) {
        parse(text);
    }

    /// Takes a command without comment or line number, as cleanLine() leaves it.
    void parse(std::string_view text);

    /// 'G', 'M' or 'T', or NUL if the text is no command.
    char letter() const {
        return letter_;
    }

    /// -1 for Prusa's `Tx`, `Tc` and `T?`.
    int number() const {
        return number_;
    }

    bool is(char letter, int number) const {
        return letter_ == letter && number_ == number;
    }

    /// Whether the letter is present, with a value or without.
    bool has(char letter) const {
        return (present_ & bit(letter)) != 0;
    }

    std::optional<double> value(char letter) const {
        if ((valued_ & bit(letter)) == 0) {
            return std::nullopt;
        }
        return values_[static_cast<std::size_t>(letter - 'A')];
    }

    /// Whether it has no word but those in `letters`.
    bool hasOnly(std::string_view letters) const;

    bool hasAnyOf(std::string_view letters) const {
        return std::ranges::any_of(letters, [&](char letter) { return has(letter); });
    }

    /// Marlin keeps the last.
    bool repeats(char letter) const {
        return (repeated_ & bit(letter)) != 0;
    }

    /// Whether its first word is this letter, with a value.
    bool startsWith(char letter) const {
        return first_ == letter;
    }

    bool hasWords() const {
        return present_ != 0;
    }

    /// The text of a command such as M117. It points into the parsed string.
    std::string_view message() const {
        return message_;
    }

private:
    static constexpr std::uint32_t bit(char letter) {
        return 1U << static_cast<unsigned>(letter - 'A');
    }

    void parseWords(std::string_view words);

    char letter_ = '\0';
    char first_ = '\0';
    int number_ = -1;
    std::uint32_t present_ = 0;
    std::uint32_t repeated_ = 0;
    std::uint32_t valued_ = 0;
    std::array<double, 26> values_{};
    std::string_view message_;
};

/// The time that a G4, M0 or M1 gives as S or P, or 0.
double waitSeconds(const Command& command);

enum class LineKind {
    /// A blank, a comment, or something that must never reach a printer, such as `M110`.
    Nothing,
    Command,
    /// Text that is no Marlin command, such as a Klipper macro.
    Foreign,
    /// A line such as `@pause`, which is meant for the host.
    Host,
    /// A command that cannot be made to fit kLongestCommand.
    TooLong,
};

/// Puts into `command` what a printer should get for one line of a file.
///
/// That is the line less its comments, outer blanks, number and checksum. It is rewritten only
/// where a firmware could stumble: letter case, tabs, length, and the bytes in a message that
/// would break the line's framing.
LineKind cleanLine(std::string_view line, std::string& command);

enum class HostCommand { Unknown, Pause, Resume, Cancel };

/// What a line of the kind Host asks for, with the meanings that OctoPrint gives.
HostCommand readHostCommand(std::string_view line);

}  // namespace spinneret::gcode
