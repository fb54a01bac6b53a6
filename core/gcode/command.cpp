#include "core/gcode/command.h"

#include <algorithm>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

constexpr int kLargestCode = 99'999;

/// The code at the start of a command, such as `M117`.
struct Code {
    char letter = '\0';
    int number = -1;
};

/// Removes the code from the start of `text`. The letter stays NUL if there is none.
Code takeCode(std::string_view& text) {
    const char letter = text.empty() ? '\0' : text::toUpper(text.front());
    if (letter != 'G' && letter != 'M' && letter != 'T') {
        return {};
    }
    std::string_view rest = text.substr(1);
    if (letter == 'T' && rest.find_first_of("xc?") == 0 &&
        (rest.size() == 1 || !text::isLetter(rest[1]))) {
        text = rest.substr(1);
        return {letter, -1};
    }
    while (rest.starts_with(' ')) {
        rest.remove_prefix(1);
    }
    const auto number = text::takeInteger(rest);
    if (!number || *number < 0 || *number > kLargestCode || rest.starts_with('_')) {
        return {};
    }
    text = rest;
    return {letter, static_cast<int>(*number)};
}

/// After these codes comes text, not words.
bool takesMessage(const Code& code) {
    constexpr std::array kCodes{16, 23, 28, 30, 32, 33, 117, 118, 928};
    return code.letter == 'M' && std::ranges::find(kCodes, code.number) != kCodes.end();
}

/// These mix words with text, whose letter case must stay.
bool takesLabel(const Code& code) {
    constexpr std::array kCodes{0, 1, 75, 115, 486, 550};
    return code.letter == 'M' && std::ranges::find(kCodes, code.number) != kCodes.end();
}

std::string_view dropLeadingComments(std::string_view line) {
    line = text::trim(line);
    while (line.starts_with('(')) {
        text::takeUntil(line, ')');
        line = text::trim(line);
    }
    return line;
}

/// Drops `N7` from the start of a line, and says whether it was there.
bool dropLineNumber(std::string_view& line) {
    if (line.size() < 2 || text::toUpper(line[0]) != 'N' || !text::isDigit(line[1])) {
        return false;
    }
    line.remove_prefix(1);
    text::takeInteger(line);
    line = text::trim(line);
    return true;
}

std::string_view dropComment(std::string_view line) {
    std::size_t semicolon = line.find(';');
    while (semicolon != std::string_view::npos && semicolon > 0 && line[semicolon - 1] == '\\') {
        semicolon = line.find(';', semicolon + 1);
    }
    return line.substr(0, semicolon);
}

/// Marlin cuts at `;` and drops `\` before it tests the checksum, and older firmware takes the
/// first `*` for the checksum's. Bytes past ASCII upset some firmware's checksum.
void appendSafely(std::string& command, char c) {
    const bool continuesCharacter = (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
    if (c == '\\' || (continuesCharacter && command.ends_with('?'))) {
        return;
    }
    if (c == ';') {
        command += ',';
    } else if (c == '*') {
        command += 'x';
    } else if (text::isBlank(c)) {
        command += ' ';
    } else {
        command += text::isPrintableAscii(c) ? c : '?';
    }
}

void appendWords(std::string& command, std::string_view words, bool keepCase) {
    bool quoted = false;
    bool inComment = false;
    for (const char c : words) {
        if (inComment || (c == '(' && !quoted && !keepCase)) {
            inComment = c != ')';
        } else if (c == '*' && !quoted && !keepCase) {
            return;
        } else if (text::isDigit(c) || c == '.' || c == ' ') {
            command += c;
        } else {
            quoted = quoted != (c == '"');
            appendSafely(command, quoted || keepCase ? c : text::toUpper(c));
        }
    }
}

/// Nearly every line of a job is a move that needs nothing done to it.
bool isCleanMove(std::string_view line) {
    static constexpr auto kHarmless = [] {
        std::array<bool, 256> harmless{};
        for (const char c : std::string_view(" -.0123456789EFIJRXYZ")) {
            harmless.at(static_cast<unsigned char>(c)) = true;
        }
        return harmless;
    }();
    if (line.size() < 4 || line.size() > kLongestCommand || line[0] != 'G' ||
        !text::isDigit(line[1]) || line[2] != ' ' || line.back() == ' ') {
        return false;
    }
    return std::ranges::all_of(line.substr(3),
                               [](char c) { return kHarmless[static_cast<unsigned char>(c)]; });
}

/// Marlin takes any numbered line that holds "M110" as a change of line number.
void defuseRenumbering(std::string& command) {
    for (auto at = command.find("M110", 1); at != std::string::npos;
         at = command.find("M110", at)) {
        command[at] = 'm';
    }
}

}  // namespace

void Command::parse(std::string_view text) {
    const bool upperCase = !text.empty() && text.front() == text::toUpper(text.front());
    const Code code = upperCase ? takeCode(text) : Code{};
    letter_ = code.letter;
    number_ = code.number;
    first_ = '\0';
    present_ = 0;
    repeated_ = 0;
    valued_ = 0;
    message_ = {};
    if (takesMessage(code)) {
        message_ = text::trim(text);
    } else if (letter_ != '\0') {
        parseWords(text);
    }
}

void Command::parseWords(std::string_view words) {
    while (!words.empty()) {
        const char letter = words.front();
        words.remove_prefix(1);
        if (letter == '"') {
            text::takeUntil(words, '"');
        }
        if (letter < 'A' || letter > 'Z') {
            continue;
        }
        repeated_ |= present_ & bit(letter);
        present_ |= bit(letter);
        while (words.starts_with(' ')) {
            words.remove_prefix(1);
        }
        if (const auto number = text::takeDecimal(words)) {
            first_ = present_ == bit(letter) && repeated_ == 0 ? letter : first_;
            valued_ |= bit(letter);
            values_[static_cast<std::size_t>(letter - 'A')] = *number;
        }
    }
}

bool Command::hasOnly(std::string_view letters) const {
    std::uint32_t others = present_;
    for (const char letter : letters) {
        others &= ~bit(letter);
    }
    return others == 0;
}

double waitSeconds(const Command& command) {
    return std::max(command.value('S').value_or(command.value('P').value_or(0) / 1000), 0.0);
}

LineKind cleanLine(std::string_view line, std::string& command) {
    if (isCleanMove(line)) {
        command = line;
        return LineKind::Command;
    }
    command.clear();
    line = dropLeadingComments(dropComment(line));
    if (dropLineNumber(line)) {
        line = dropLeadingComments(line.substr(0, line.rfind('*')));
    }
    if (line.empty() || line == "%") {
        return LineKind::Nothing;
    }
    std::string_view rest = line;
    const Code code = takeCode(rest);
    if (code.letter == '\0') {
        return line.starts_with('@') ? LineKind::Host : LineKind::Foreign;
    }
    if (code.letter == 'M' && code.number == 110) {
        return LineKind::Nothing;
    }

    command += code.letter;
    command += line.substr(1, line.size() - rest.size() - 1);
    if (takesMessage(code)) {
        std::ranges::for_each(rest, [&](char c) { appendSafely(command, c); });
    } else {
        // A line whose very code is in lower case was typed that way throughout.
        appendWords(command, rest, takesLabel(code) && line.front() == code.letter);
    }
    if (command.size() > kLongestCommand) {
        const bool displayOnly = code.number == 117 || code.number == 118 || takesLabel(code);
        if (code.letter == 'M' && displayOnly) {
            command.resize(kLongestCommand);
        } else if (!takesMessage(code) && !text::contains(command, "\"")) {
            std::erase(command, ' ');
        }
    }
    command.erase(command.find_last_not_of(' ') + 1);
    defuseRenumbering(command);
    return command.size() > kLongestCommand ? LineKind::TooLong : LineKind::Command;
}

HostCommand readHostCommand(std::string_view line) {
    line.remove_prefix(line.find('@') + 1);
    const std::string word = text::toLower(line.substr(0, line.find_first_of(" \t;")));
    if (word == "pause" || word == "resume") {
        return word == "pause" ? HostCommand::Pause : HostCommand::Resume;
    }
    return word == "cancel" || word == "abort" ? HostCommand::Cancel : HostCommand::Unknown;
}

}  // namespace spinneret::gcode
