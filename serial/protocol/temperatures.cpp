#include "serial/protocol/temperatures.h"

#include <algorithm>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

void skipBlanks(std::string_view& text) {
    while (text.starts_with(' ')) {
        text.remove_prefix(1);
    }
}

Reading takeReading(std::string_view& text) {
    Reading reading;
    skipBlanks(text);
    reading.actual = text::takeDecimal(text);
    skipBlanks(text);
    if (text::consume(text, "/")) {
        skipBlanks(text);
        reading.target = text::takeDecimal(text);
    }
    return reading;
}

Reading* findHeater(TemperatureReport& report, std::string_view key) {
    if (key == "T") {
        return &report.active;
    }
    if (key == "B") {
        return &report.bed;
    }
    if (key == "C") {
        return &report.chamber;
    }
    if (key.size() == 2 && key[0] == 'T' && text::isDigit(key[1])) {
        const auto tool = static_cast<std::size_t>(key[1] - '0');
        return tool < report.tools.size() ? &report.tools.at(tool) : nullptr;
    }
    return nullptr;
}

/// Some Creality firmware prints every token twice: `TT::27.9027.90  //60.0060.00`.
std::string undouble(std::string_view line) {
    constexpr std::string_view kSeparators = ":/ ";
    std::string single;
    while (!line.empty()) {
        const bool separator = kSeparators.find(line.front()) != std::string_view::npos;
        const std::string_view token = line.substr(
            0, separator ? line.find_first_not_of(line.front()) : line.find_first_of(kSeparators));
        const std::string_view half = token.substr(0, token.size() / 2);
        single += half == token.substr(half.size()) ? half : token;
        line.remove_prefix(token.size());
    }
    return single;
}

void merge(Reading& known, const Reading& reported) {
    if (reported.actual) {
        known.actual = reported.actual;
    }
    if (reported.target) {
        known.target = reported.target;
    }
}

}  // namespace

std::optional<TemperatureReport> parseTemperatures(std::string_view line) {
    const std::string single = text::contains(line, "::") ? undouble(line) : "";
    line = single.empty() ? line : single;
    TemperatureReport report;
    bool found = false;
    bool hasTarget = false;
    for (std::size_t colon = line.find(':'); colon != std::string::npos; colon = line.find(':')) {
        std::string_view key = line.substr(0, colon);
        if (found) {
            key.remove_prefix(key.rfind(' ') + 1);
        }
        key.remove_prefix(std::min(key.find_first_not_of("= "), key.size()));
        line.remove_prefix(colon + 1);
        const Reading reading = takeReading(line);
        Reading* heater = findHeater(report, key);
        if (heater != nullptr && reading.actual) {
            *heater = reading;
            found = true;
            hasTarget = hasTarget || reading.target.has_value();
        } else if (!found) {
            return std::nullopt;
        }
        // Older firmware waits with lines such as `T:26.7 E:0 B:25.7`.
        if (key == "E" && !hasTarget && reading.actual >= 0 && reading.actual < gcode::kMaxTools) {
            report.activeTool = static_cast<std::size_t>(*reading.actual);
        }
        report.waiting = report.waiting || key == "W" || report.activeTool;
    }
    return found ? std::optional(report) : std::nullopt;
}

void Temperatures::update(const TemperatureReport& report, std::size_t activeTool) {
    const bool namesTools = std::ranges::any_of(
        report.tools, [](const Reading& tool) { return tool.actual.has_value(); });
    if (!namesTools) {
        activeTool = report.activeTool.value_or(activeTool);
        merge(tools.at(activeTool < toolCount() ? activeTool : 0), report.active);
    }
    for (std::size_t tool = 0; tool < tools.size(); ++tool) {
        merge(tools.at(tool), report.tools.at(tool));
    }
    merge(bed, report.bed);
    merge(chamber, report.chamber);
}

std::size_t Temperatures::toolCount() const {
    std::size_t count = tools.size();
    while (count > 1 && !tools.at(count - 1).actual) {
        --count;
    }
    return count;
}

}  // namespace spinneret::serial
