#include "core/gcode/analysis.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/interpreter.h"
#include "core/gcode/layers.h"
#include "core/gcode/line_reader.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

using namespace std::string_view_literals;

constexpr std::uint64_t kForeignLinesShown = 5;
/// Start code draws its purge line up to this far beside the bed, in mm.
constexpr double kPurgeMargin = 6;

[[noreturn]] void refuseAsNoGcode(std::string_view name, std::string_view reason) {
    throw InputError(fmt::format("{} is not a G-code file: {}.", name, reason));
}

class Analyzer {
public:
    explicit Analyzer(std::string_view name) : name_(name) {}

    void read(std::string_view line, std::uint64_t number) {
        if (text::contains(line, "\0"sv)) {
            throw InputError(
                fmt::format("{} line {} holds binary data: the file is damaged or is "
                            "not G-code.",
                            name_, number));
        }
        switch (cleanLine(line, command_)) {
            case LineKind::Nothing:
                layers_.readComment(line);
                break;
            case LineKind::Command:
                run(number);
                break;
            case LineKind::Foreign:
                noteForeign(line, number);
                break;
            case LineKind::TooLong:
                throw InputError(fmt::format(
                    "{} line {}: {} is longer than the {} characters that Marlin can take.", name_,
                    number, text::quote(command_), kLongestCommand));
        }
    }

    Analysis finish() {
        if (result_.commands == 0) {
            refuseAsNoGcode(name_, "it holds no G, M or T command");
        }
        if (foreignLines_ > kForeignLinesShown && foreignLines_ > result_.commands) {
            refuseAsNoGcode(name_, "most of its lines are no commands");
        }
        if (foreignLines_ > kForeignLinesShown) {
            result_.findings.push_back(
                {Level::Warning, 0,
                 fmt::format("{} more lines are no Marlin commands, and are not sent.",
                             foreignLines_ - kForeignLinesShown)});
        }
        result_.layers = layers_.count();
        return std::move(result_);
    }

private:
    void run(std::uint64_t number) {
        const Effect effect = interpreter_.run(Command(command_));
        ++result_.commands;
        result_.seconds += effect.seconds;
        if (effect.move) {
            measure(*effect.move);
        }
        if (effect.heat) {
            Peak& peak = effect.heat->heater == Heater::Nozzle ? result_.nozzle : result_.bed;
            if (effect.heat->peak > peak.celsius) {
                peak = {effect.heat->peak, number};
            }
        }
    }

    void measure(const Move& move) {
        // Filament that is pulled back at the end has still been used up to its furthest point.
        filamentFed_ += move.filament;
        result_.filamentMm = std::max(result_.filamentMm, filamentFed_);
        if (!move.laysPlastic()) {
            return;
        }
        result_.plastic.include(move.from);
        result_.plastic.include(move.to);
        if (move.arc) {
            move.arc->extend(result_.plastic);
        }
        layers_.readPlastic(move.to.z);
    }

    void noteForeign(std::string_view line, std::uint64_t number) {
        if (++foreignLines_ <= kForeignLinesShown) {
            result_.findings.push_back({Level::Warning, number,
                                        fmt::format("{} is no Marlin command, and is not sent.",
                                                    text::quote(text::trim(line)))});
        }
    }

    std::string_view name_;
    Analysis result_;
    Interpreter interpreter_;
    std::string command_;
    double filamentFed_ = 0;
    LayerCounter layers_;
    std::uint64_t foreignLines_ = 0;
};

std::optional<Finding> describeExcess(std::string_view heater, const Peak& peak, double limit) {
    if (peak.celsius <= limit) {
        return std::nullopt;
    }
    return Finding{
        Level::Error, peak.line,
        fmt::format("Line {} heats the {} to {:g} °C, above the printer's limit of {:g} °C.",
                    peak.line, heater, peak.celsius, limit)};
}

}  // namespace

void requireGcodeStart(std::string_view head, bool whole, std::string_view name) {
    if (whole && text::trim(head).empty()) {
        throw InputError(fmt::format("{} is empty.", name));
    }
    if (head.starts_with("GCDE") || head.starts_with("PK\x03\x04") ||
        head.starts_with("\x1F\x8B")) {
        refuseAsNoGcode(name, "it is packed. Export it from the slicer as plain text G-code");
    }
    if (text::contains(head, "\0"sv)) {
        refuseAsNoGcode(name, "it holds binary data");
    }
    StringSource source{std::string(head)};
    LineReader reader(source);
    std::string command;
    std::optional<std::string> firstForeign;
    while (const auto line = reader.next()) {
        const LineKind kind = cleanLine(*line, command);
        if (kind == LineKind::Command || kind == LineKind::TooLong) {
            return;
        }
        if (kind == LineKind::Foreign && !firstForeign) {
            firstForeign = fmt::format("line {} is {}, and no G, M or T command follows",
                                       reader.lineNumber(), text::quote(*line));
        }
    }
    // Thumbnails can fill the whole head with comments.
    if (whole || firstForeign) {
        refuseAsNoGcode(name, firstForeign.value_or("it holds only comments"));
    }
}

Analysis analyze(ByteSource& source, std::string_view name) {
    Analyzer analyzer(name);
    LineReader reader(source);
    while (const auto line = reader.next()) {
        analyzer.read(*line, reader.lineNumber());
    }
    return analyzer.finish();
}

std::optional<Finding> findExcessHeat(const Analysis& analysis, const MachineLimits& machine) {
    const auto nozzle = describeExcess("nozzle", analysis.nozzle, machine.maxNozzleTemp);
    return nozzle ? nozzle : describeExcess("bed or chamber", analysis.bed, machine.maxBedTemp);
}

std::optional<Finding> findOverreach(const Analysis& analysis, const MachineLimits& machine) {
    const Box& box = analysis.plastic;
    const bool fits = box.min.x >= -kPurgeMargin && box.max.x <= machine.bed.x + kPurgeMargin &&
                      box.min.y >= -kPurgeMargin && box.max.y <= machine.bed.y + kPurgeMargin &&
                      box.max.z <= machine.bed.z + 0.001;
    if (fits) {
        return std::nullopt;
    }
    const auto mm = [](double value) {
        return text::formatDecimal(value, 1);
    };
    return Finding{Level::Error, 0,
                   fmt::format("The plastic reaches X {} to {}, Y {} to {} and Z {}, outside the "
                               "{:g} x {:g} x {:g} mm bed.",
                               mm(box.min.x), mm(box.max.x), mm(box.min.y), mm(box.max.y),
                               mm(box.max.z), machine.bed.x, machine.bed.y, machine.bed.z)};
}

}  // namespace spinneret::gcode
