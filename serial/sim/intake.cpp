#include "serial/sim/intake.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "serial/protocol/framing.h"

namespace spinneret::serial::sim {
namespace {

bool endsLine(char byte) {
    return byte == '\n' || byte == '\r';
}

/// As strtol reads it: 0 where there is no number.
std::int64_t numberAt(std::string_view text) {
    text = text::trim(text);
    return text::takeInteger(text).value_or(0);
}

std::string_view withoutNumber(std::string_view line) {
    if (line.size() > 1 && line[0] == 'N' && (text::isDigit(line[1]) || line[1] == '-')) {
        line.remove_prefix(std::min(line.find_first_not_of("0123456789", 2), line.size()));
    }
    return text::trim(line);
}

}  // namespace

bool Intake::receive(char byte) {
    if (emergencyParser_) {
        watchForEmergency(byte);
    }
    if (!hasRoom()) {
        return false;
    }
    received_.push_back(byte);
    return true;
}

void Intake::readLines(Time now) {
    while (!received_.empty() && queue_.size() < rules_.queueSlots && mode_ != Mode::NotReading) {
        const char byte = received_.front();
        received_.pop_front();
        lastReadAt_ = now;
        if (endsLine(byte)) {
            endLine(now);
        } else {
            assemble(byte);
        }
    }
    if (now >= lineTimeout()) {
        line_.clear();
        skippingRest_ = false;
        out_ += "RX timeout\n";
    }
}

Time Intake::lineTimeout() const {
    const bool runs = rules_.reader == Reader::Prusa && !line_.empty() && received_.empty();
    return runs ? lastReadAt_ + std::chrono::seconds(2) : kNever;
}

void Intake::reset() {
    received_.clear();
    queue_.clear();
    line_.clear();
    emergencyLine_.clear();
    skippingRest_ = false;
    escaped_ = false;
    lastNumber_ = 0;
    mode_ = Mode::Reading;
    lastGCommandAt_ = Time::min();
}

void Intake::requestResend() {
    flush();
    out_ += fmt::format("Resend: {}\nok\n", lastNumber_ + 1);
}

void Intake::rewindTo(std::int64_t number) {
    lastNumber_ = number;
    line_.clear();
    requestResend();
}

void Intake::assemble(char byte) {
    if (skippingRest_) {
        return;
    }
    const bool literal = std::exchange(escaped_, false);
    if (byte == '\\' && !literal && rules_.reader != Reader::Prusa) {
        escaped_ = true;
    } else if (byte == ';' && !literal) {
        skippingRest_ = true;
    } else if (byte != '\b' || !rules_.backspaceErases) {
        line_ += byte;
        skippingRest_ = line_.size() >= kLongestLine;
    } else if (!line_.empty()) {
        line_.pop_back();
    }
}

void Intake::endLine(Time now) {
    const std::string line = std::exchange(line_, {});
    escaped_ = false;
    // Prusa-Firmware drops a line that has a comment, and takes the next for more of the comment.
    const bool commented = skippingRest_ && !line.empty() && line.size() < kLongestLine;
    skippingRest_ = commented && rules_.reader == Reader::Prusa;
    if (!line.empty() && !skippingRest_) {
        // To the firmware it is a C string.
        accept(std::string_view(line).substr(0, line.find('\0')), now);
    }
}

void Intake::accept(std::string_view line, Time now) {
    line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
    const bool numbered = line.starts_with('N');
    const auto number = numbered ? checkNumbered(line) : std::nullopt;
    if (numbered ? !number : !checkUnnumbered(line)) {
        return;
    }
    std::string_view command = withoutNumber(line);
    command = text::trim(command.substr(0, command.find('*')));
    if (actsEarly(line, command)) {
        actEarly(command);
    }
    if (mode_ == Mode::Dropping) {
        return;
    }
    lastNumber_ = number.value_or(lastNumber_);
    lastGCommandAt_ = command.starts_with('G') ? now : lastGCommandAt_;
    queue_.push_back(
        {std::string(command), numbered ? std::optional(numberAt(line.substr(1))) : std::nullopt});
}

/// Returns the count that the line leads to, unless it is refused.
std::optional<std::int64_t> Intake::checkNumbered(std::string_view line) {
    const bool renumbers = rules_.reader == Reader::Prusa ? withoutNumber(line).starts_with("M110")
                                                          : text::contains(line, "M110");
    const std::size_t laterN = renumbers ? line.find('N', 4) : std::string_view::npos;
    const std::int64_t number = numberAt(line.substr(laterN == std::string::npos ? 1 : laterN + 1));
    if (!renumbers && number != lastNumber_ + 1) {
        const bool repeated = number == lastNumber_ || number == lastNumber_ - 1;
        if (!repeated || !rules_.ignoresRepeats) {
            refuse("Line Number is not Last Line Number+1");
        }
        return std::nullopt;
    }
    const std::size_t star = rules_.reader >= Reader::Marlin119 ? line.rfind('*') : line.find('*');
    if (star == std::string_view::npos) {
        refuse("No Checksum with line number");
        return std::nullopt;
    }
    if (numberAt(line.substr(star + 1)) != checksum(line.substr(0, star))) {
        refuse("checksum mismatch");
        return std::nullopt;
    }
    return number;
}

bool Intake::checkUnnumbered(std::string_view line) {
    if (rules_.reader >= Reader::Marlin119 || !text::contains(line, "*")) {
        return true;
    }
    out_ += fmt::format("Error:No Line Number with checksum, Last Line: {}\n", lastNumber_);
    if (rules_.reader == Reader::Prusa) {
        requestResend();
    }
    return false;
}

bool Intake::actsEarly(std::string_view line, std::string_view command) const {
    if (emergencyParser_) {
        return false;
    }
    if (rules_.reader == Reader::Prusa) {
        return command == "M112";
    }
    // Before 2.0 the code must be the whole line.
    return line.starts_with('M') && (rules_.reader == Reader::Marlin2 || line.size() == 4);
}

void Intake::refuse(std::string_view cause) {
    out_ += fmt::format("Error:{}, Last Line: {}\n", cause, lastNumber_);
    requestResend();
}

void Intake::watchForEmergency(char byte) {
    if (endsLine(byte)) {
        actEarly(withoutNumber(text::trim(emergencyLine_)));
        emergencyLine_.clear();
    } else if (emergencyLine_.size() < kLongestLine) {
        emergencyLine_ += byte;
    }
}

void Intake::actEarly(std::string_view command) {
    if (command.starts_with("M108") || command.starts_with("M112") || command.starts_with("M410") ||
        (emergencyParser_ && command.starts_with("M876"))) {
        onEarlyCommand_(gcode::Command(command));
    }
}

}  // namespace spinneret::serial::sim
