#include "core/gcode/pause.h"

#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

std::string_view firstWordOf(std::string_view line) {
    line = text::trim(line);
    return line.substr(0, line.find_first_of(" \t;", 1));
}

Pause stopIn(const Command& command) {
    if (waitSeconds(command) == 0) {
        return Pause::Stop;
    }
    // The firmware would take the S1 of "Swap to S1 spool" for a time, and go on by itself.
    return command.startsWith('P') || command.startsWith('S') ? Pause::TimedStop : Pause::Foreign;
}

}  // namespace

Pause pauseIn(const Command& command) {
    switch (command.letter() == 'M' ? command.number() : -1) {
        case 0:
        case 1:
            return stopIn(command);
        case 600:
            return Pause::FilamentChange;
        case 25:
        case 601:
            // With S, Prusa-Firmware only sets its parking place.
            return command.has('S') ? Pause::None : Pause::Park;
        case 125:
            return Pause::Foreign;
        case 226:
        case 2000:
            // `M226 P` waits for a pin.
            return command.hasWords() ? Pause::None : Pause::Foreign;
        case 400:
            return command.value('U') == 1 ? Pause::Foreign : Pause::None;
        default:
            return Pause::None;
    }
}

bool isPauseLine(std::string_view line) {
    constexpr std::size_t kLongestPauseWord = 8;
    const std::string word = text::toLower(firstWordOf(line).substr(0, kLongestPauseWord));
    return word == "@pause" || word == ";@pause" || word == "pause";
}

bool isPauseComment(std::string_view line) {
    return text::trim(line) == ";PAUSE_PRINT";
}

std::string pauseMessage(std::string_view line) {
    line = text::trim(line);
    const Command command(line);
    const bool isStop = command.is('M', 0) || command.is('M', 1);
    const bool hasMessage = (isStop && pauseIn(command) != Pause::TimedStop) ||
                            (isPauseLine(line) && text::contains(firstWordOf(line), "@"));
    line.remove_prefix(firstWordOf(line).size());
    return hasMessage ? std::string(text::trim(line.substr(0, line.find(';')))) : "";
}

}  // namespace spinneret::gcode
