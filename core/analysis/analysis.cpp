#include "core/analysis/analysis.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "core/analysis/extruder_mode_check.h"
#include "core/analysis/inspector.h"
#include "core/base/error.h"
#include "core/gcode/checked_source.h"
#include "core/motion/estimator.h"
#include "core/text/strings.h"

namespace spinneret::analysis {
namespace {

using namespace std::string_view_literals;

constexpr std::uint64_t kFewForeignLines = 5;
constexpr std::size_t kMostHeatSteps = 32;
/// Less than this is the rounding in a retraction and its undoing.
constexpr double kLeastFeed = 1e-4;

class Analyzer {
public:
    Analyzer(ByteSource& source, std::string_view name, const motion::Limits& limits,
             gcode::KnownRule rule)
        : name_(name), reader_(source, gcode::startUnder(rule)), estimator_(limits), modes_(rule) {
        result_.extruderRule = rule;
        result_.forecast.limits = limits;
    }

    Analysis run() {
        while (const gcode::JobLine* line = reader_.next()) {
            read(*line);
        }
        if (result_.commands == 0) {
            gcode::refuseAsNoGcode(name_, "it holds no G, M or T command");
        }
        if (inspector_.foreignLines() > std::max(kFewForeignLines, result_.commands)) {
            gcode::refuseAsNoGcode(name_, "most of its lines are no commands");
        }
        result_.seconds = estimator_.finish();
        result_.forecast.timeline.add({reader_.position().line + 1, result_.seconds});
        result_.layers = reader_.layers().count();
        result_.head = reader_.statedHead();
        result_.objects = objects_.finish();
        finishMetadata();
        result_.findings = inspector_.finish(result_.metadata, metadata_.lastSummaryLine());
        std::ranges::copy(modes_.findings(), std::back_inserter(result_.findings));
        result_.differingRules = modes_.differingRules();
        return std::move(result_);
    }

private:
    void read(const gcode::JobLine& line) {
        if (text::contains(line.text, "\0"sv)) {
            throw InputError(
                fmt::format("{} line {} holds binary data: the file is damaged or is not G-code.",
                            name_, line.number));
        }
        const double secondsBefore = estimator_.seconds();
        const double filamentBefore = result_.filamentMm;
        result_.commands +=
            line.kind == gcode::LineKind::Command || line.kind == gcode::LineKind::TooLong ? 1U
                                                                                           : 0U;
        if (line.kind == gcode::LineKind::Command) {
            estimator_.run(line.command, line.effect, reader_.state());
        }
        if (line.effect.move) {
            measure(line, *line.effect.move);
        } else if (line.kind == gcode::LineKind::Command) {
            note(line);
        } else if (line.label.kind == gcode::Label::Kind::None) {
            metadata_.read(line.text, line.number);
        }
        inspector_.read(line, reader_.state(), result_.filamentMm > filamentBefore + kLeastFeed);
        modes_.read(line, reader_.state());
        objects_.read(line, reader_.labels(), estimator_.seconds() - secondsBefore);
        result_.forecast.timeline.add({line.number, estimator_.seconds()});
    }

    void measure(const gcode::JobLine& line, const gcode::Move& move) {
        const gcode::MachineState& state = reader_.state();
        result_.arcs += move.arc ? 1U : 0U;
        for (std::size_t axis = 0; move.swing > 0 && axis < kRotaryLetters.size(); ++axis) {
            result_.rotary.at(axis).raise(std::abs(state.angleOf(kRotaryLetters[axis])),
                                          line.number);
        }
        // Filament that is pulled back at the end has still been used up to its furthest point.
        double& owed = pulledBack_.at(state.tool);
        owed -= move.filament * state.filamentPerE;
        if (owed < 0) {
            result_.filamentMm -= std::exchange(owed, 0);
            result_.tool.raise(state.tool, line.number);
        }
        if (!move.extrudes()) {
            return;
        }

        lowestTool_ = std::min<std::size_t>(lowestTool_, state.tool);
        const gcode::LayerCounter& layers = reader_.layers();
        if (line.beginsLayer && layers.count() == 1) {
            result_.purge.include(std::exchange(result_.part, {}));
            firstLayer_ = state;
        }
        Extent& extent = layers.isMarked() || layers.count() > 1 ? result_.part : result_.purge;
        if (move.arc || !extent.box.contains(move.from) || !extent.box.contains(move.to)) {
            Extent laid;
            move.extend(laid.box);
            laid.minLines.fill(line.number);
            laid.maxLines.fill(line.number);
            extent.include(laid);
        }
    }

    void note(const gcode::JobLine& line) {
        result_.showsMessages = result_.showsMessages || line.command.is('M', 117);
        if (line.effect.switchesRetraction && result_.firmwareRetractionLine == 0) {
            result_.firmwareRetractionLine = line.number;
        }
        const auto& heat = line.effect.heat;
        if (!heat) {
            return;
        }
        (heat->heater == gcode::Heater::Nozzle ? result_.nozzle : result_.bed)
            .raise(heat->peak, line.number);
        auto& steps = result_.forecast.heating;
        const bool starting = result_.part.box.empty() && steps.size() < kMostHeatSteps;
        if (starting && heat->heater != gcode::Heater::Chamber) {
            steps.push_back(
                {line.number, heat->heater == gcode::Heater::Bed, heat->celsius, heat->waits});
        }
    }

    /// Where the slicer states no temperatures, the commands show them.
    void finishMetadata() {
        Metadata& metadata = result_.metadata = metadata_.finish(lowestTool_ % gcode::kMaxTools);
        if (const double nozzle = firstLayer_.nozzleTargets.at(firstLayer_.tool);
            !metadata.nozzleTemp && nozzle > 0) {
            metadata.nozzleTemp = nozzle;
        }
        if (!metadata.bedTemp && firstLayer_.bedTarget > 0) {
            metadata.bedTemp = firstLayer_.bedTarget;
        }
    }

    std::string_view name_;
    gcode::JobReader reader_;
    motion::Estimator estimator_;
    ExtruderModeCheck modes_;
    Inspector inspector_;
    MetadataReader metadata_;
    ObjectFinder objects_;
    Analysis result_;
    std::array<double, gcode::kMaxTools> pulledBack_{};
    gcode::MachineState firstLayer_;
    /// Of those that lay plastic, or kMaxTools.
    std::size_t lowestTool_ = gcode::kMaxTools;
};

}  // namespace

void Extent::include(const Extent& other) {
    for (std::size_t axis = 0; axis < kCoordinates.size(); ++axis) {
        const auto coordinate = kCoordinates.at(axis);
        if (other.box.min.*coordinate < box.min.*coordinate) {
            box.min.*coordinate = other.box.min.*coordinate;
            minLines.at(axis) = other.minLines.at(axis);
        }
        if (other.box.max.*coordinate > box.max.*coordinate) {
            box.max.*coordinate = other.box.max.*coordinate;
            maxLines.at(axis) = other.maxLines.at(axis);
        }
    }
}

Box Analysis::printedBox() const {
    Extent all = part;
    all.include(purge);
    return all.box;
}

std::string Analysis::axes() const {
    std::string letters = "XYZ";
    for (std::size_t axis = 0; axis < kRotaryLetters.size(); ++axis) {
        const char letter = kRotaryLetters[axis];
        if (rotary.at(axis).value > 0 || (head && head->hasAxis(letter))) {
            letters += letter;
        }
    }
    return letters;
}

Analysis analyze(ByteSource& source, std::string_view name, const motion::Limits& limits,
                 gcode::KnownRule rule) {
    gcode::CheckedSource checked(source, name);
    return Analyzer(checked, name, limits, rule).run();
}

void addContainerFacts(const containers::OpenedJob& job, Analysis& analysis) {
    analysis.plates = job.plates;
    if (!job.note.empty()) {
        analysis.findings.push_back({Level::Warning, 0, job.note});
    }
}

}  // namespace spinneret::analysis
