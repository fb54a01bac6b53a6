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

void Intake::readLines() {
    while (!received_.empty() && queue_.size() < kQueueSlots) {
        const char byte = received_.front();
        received_.pop_front();
        if (!endsLine(byte)) {
            assemble(byte);
            continue;
        }
        skippingRest_ = false;
        escaped_ = false;
        if (!line_.empty()) {
            const std::string line = std::exchange(line_, {});
            // To the firmware it is a C string.
            accept(std::string_view(line).substr(0, line.find('\0')));
        }
    }
}

void Intake::reset() {
    received_.clear();
    queue_.clear();
    line_.clear();
    emergencyLine_.clear();
    skippingRest_ = false;
    escaped_ = false;
    lastNumber_ = 0;
}

void Intake::requestResend() {
    received_.clear();
    out_ += fmt::format("Resend: {}\nok\n", lastNumber_ + 1);
}

void Intake::assemble(char byte) {
    if (skippingRest_) {
        return;
    }
    const bool literal = std::exchange(escaped_, false);
    if (byte == '\\' && !literal) {
        escaped_ = true;
    } else if (byte == ';' && !literal) {
        skippingRest_ = true;
    } else if (byte != '\b') {
        line_ += byte;
        skippingRest_ = line_.size() >= kLongestLine;
    } else if (!line_.empty()) {
        line_.pop_back();
    }
}

void Intake::accept(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
    const bool numbered = line.starts_with('N');
    if (numbered && !checkNumbered(line)) {
        return;
    }
    if (!numbered && !emergencyParser_) {
        actEarly(line);
    }
    const std::string_view command = withoutNumber(line);
    queue_.push_back({std::string(text::trim(command.substr(0, command.find('*')))),
                      numbered ? std::optional(numberAt(line.substr(1))) : std::nullopt});
}

bool Intake::checkNumbered(std::string_view line) {
    const bool renumbers = text::contains(line, "M110");
    const std::size_t laterN = renumbers ? line.find('N', 4) : std::string_view::npos;
    const std::int64_t number = numberAt(line.substr(laterN == std::string::npos ? 1 : laterN + 1));
    if (!renumbers && number != lastNumber_ + 1) {
        if (number != lastNumber_ && number != lastNumber_ - 1) {
            refuse("Line Number is not Last Line Number+1");
        }
        return false;
    }
    const std::size_t star = line.rfind('*');
    if (star == std::string_view::npos) {
        refuse("No Checksum with line number");
        return false;
    }
    if (numberAt(line.substr(star + 1)) != checksum(line.substr(0, star))) {
        refuse("checksum mismatch");
        return false;
    }
    lastNumber_ = number;
    return true;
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
