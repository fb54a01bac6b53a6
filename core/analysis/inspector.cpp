#include "core/analysis/inspector.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/gcode/pause.h"
#include "core/text/strings.h"

namespace spinneret::analysis {
namespace {

constexpr std::uint64_t kForeignLinesShown = 5;
/// Stock Marlin drops the E of a move that feeds more than this many mm.
constexpr double kLongestExtrusion = 200;
/// In mm. Nozzle wipers dip a little below the bed.
constexpr double kDeepestDip = -1.5;

bool onlyEnds(const gcode::Command& command) {
    constexpr std::array kCodes{2, 18, 30, 81, 84};
    return command.letter() == 'M' && std::ranges::find(kCodes, command.number()) != kCodes.end();
}

/// Whether it is one that is known to close its files with comments.
bool closesItsFiles(std::string_view slicer) {
    constexpr std::array kNames{"Slic3r",     "Slicer",    "Cura",
                                "Simplify3D", "ideaMaker", "BambuStudio"};
    return std::ranges::any_of(kNames,
                               [&](const char* name) { return text::contains(slicer, name); });
}

/// Inches, splines and arcs in other planes change where the head goes, and are build options.
bool isOptional(const gcode::Command& command) {
    return command.is('G', 5) || command.is('G', 18) || command.is('G', 19) || command.is('G', 20);
}

/// The firmware that a command is meant for, if Marlin would ignore it and so change its meaning.
std::string_view otherFirmwareOf(const gcode::Command& command) {
    const int number = command.letter() == 'M' ? command.number() : 0;
    // ideaMaker ends its jobs with a bare M1002, which does no harm.
    if ((number >= 620 && number <= 624) || (number == 1002 && command.hasWords())) {
        return "a Bambu Lab printer";
    }
    return number == 98 || number == 116 || number == 566 ? "RepRapFirmware" : "";
}

/// In a line typed in lower case, `x10e-5` is two words.
bool holdsExponent(std::string_view line) {
    line = text::trim(line.substr(0, line.find(';')));
    for (std::size_t at = 1; at + 1 < line.size(); ++at) {
        if (line[at] == 'e' && text::isDigit(line[at - 1]) &&
            (line[at + 1] == '-' || line[at + 1] == '+')) {
            return line.front() == text::toUpper(line.front());
        }
    }
    return false;
}

}  // namespace

void Inspector::read(const gcode::JobLine& line, const gcode::MachineState& state, bool feedsNew) {
    lastLine_ = line.number;
    nozzles_.read(line.effect, state);
    if (line.effect.move) {
        readMove(line, state);
        if (feedsNew) {
            requireHeat(line.number, state);
        }
    } else if (line.kind == gcode::LineKind::Command) {
        readCommand(line);
    } else if (line.text.starts_with(kCollisionComment)) {
        readCollision(line);
    } else if (line.kind == gcode::LineKind::Foreign && !gcode::isPauseLine(line.text)) {
        readForeign(line);
    } else if (line.kind == gcode::LineKind::TooLong && isFirst(Fault::TooLong)) {
        findings_.push_back(
            {Level::Error, line.number,
             fmt::format("{} is longer than the {} characters that Marlin can take.",
                         text::quote(line.cleaned), gcode::kLongestCommand),
             Topic::TooLong});
    } else if (line.kind == gcode::LineKind::Host &&
               gcode::readHostCommand(line.text) == gcode::HostCommand::Unknown &&
               isFirst(Fault::HostCommand)) {
        findings_.push_back(
            {Level::Warning, line.number,
             fmt::format("{} is no host command that Spinneret knows, and is skipped.",
                         text::quote(text::trim(line.text)))});
    }
    const bool usualMove = line.effect.move && line.command.number() < 5 &&
                           line.cleaned == line.text && line.command.hasOnly("XYZEFIJRAB") &&
                           !line.command.repeats('E');
    if (line.kind == gcode::LineKind::Command && !usualMove) {
        readSyntax(line);
    }
}

void Inspector::readCollision(const gcode::JobLine& line) {
    constexpr std::size_t kLongestMessage = 500;
    if (isFirst(Fault::Collision)) {
        findings_.push_back({Level::Error, line.number,
                             text::shortName(text::trim(line.text.substr(kCollisionComment.size())),
                                             kLongestMessage)});
    }
}

void Inspector::readCommand(const gcode::JobLine& line) {
    const gcode::Command& command = line.command;
    if (command.is('G', 28)) {
        const bool all = !command.has('X') && !command.has('Y') && !command.has('Z');
        homed_ = {homed_[0] || all || command.has('X'), homed_[1] || all || command.has('Y'),
                  homed_[2] || all || command.has('Z')};
    } else if (command.is('G', 92) && command.has('Z')) {
        // A job that goes on with a part declares its height, because it cannot home it.
        homed_[2] = true;
    }
    const bool turnsOff = line.effect.heat && line.effect.heat->heater == gcode::Heater::Nozzle &&
                          !nozzles_.isAnyNozzleOn();
    if (turnsOff || onlyEnds(command)) {
        lastEndingLine_ = line.number;
    }
    if (const auto other = otherFirmwareOf(command);
        !other.empty() && isFirst(Fault::OtherFirmware)) {
        findings_.push_back({Level::Warning, line.number,
                             fmt::format("{} is for {}. Marlin skips such lines and runs those "
                                         "around them, so slice the job again for this printer.",
                                         text::quote(line.cleaned), other)});
    }
}

void Inspector::readSyntax(const gcode::JobLine& line) {
    if (!line.command.message().empty() || line.command.is('M', 486)) {
        return;
    }
    const bool unfilled = text::contains(line.cleaned, "{") || text::contains(line.cleaned, "[");
    if (unfilled && isFirst(Fault::Template)) {
        findings_.push_back(
            {Level::Warning, line.number,
             fmt::format("{} holds a placeholder that the slicer has not filled in.",
                         text::quote(text::trim(line.text)))});
    }
    if (isOptional(line.command) && isFirst(Fault::Optional)) {
        findings_.push_back({Level::Warning, line.number,
                             fmt::format("Stock Marlin does not know G{}. Without it, the head "
                                         "goes elsewhere than the job means.",
                                         line.command.number())});
    }
    const bool secondE = line.effect.move && line.command.repeats('E') && !unfilled;
    if ((secondE || holdsExponent(line.text)) && isFirst(Fault::Exponent)) {
        findings_.push_back({Level::Warning, line.number,
                             fmt::format("{} holds an exponent, which Marlin takes for an E word.",
                                         text::quote(text::trim(line.text)))});
    }
}

void Inspector::readMove(const gcode::JobLine& line, const gcode::MachineState& state) {
    const gcode::Move& move = *line.effect.move;
    const gcode::Command& command = line.command;
    const bool homed = homed_[0] && homed_[1] && homed_[2];
    if (move.extrudes()) {
        lastExtrusionLine_ = line.number;
        if (!homed && isFirst(Fault::UnhomedPrinting)) {
            findings_.push_back({Level::Error, line.number,
                                 "The job prints before it has homed all axes (G28)." + macroHint(),
                                 Topic::Homing});
        }
    } else if (!homed && !state.relativeMoves) {
        // A lift or a nudge before homing is ordinary start code.
        const bool blind = (command.has('X') && !homed_[0]) || (command.has('Y') && !homed_[1]);
        if (blind && isFirst(Fault::UnhomedTravel)) {
            findings_.push_back({Level::Warning, line.number,
                                 "The head moves before homing (G28), and may hit the frame.",
                                 Topic::Homing});
        }
    }
    const bool digs = move.to.z < move.from.z && move.to.z < (homed_[2] ? kDeepestDip : 0);
    if (digs && !move.extrudes() && isFirst(Fault::BelowBed)) {
        findings_.push_back(
            {Level::Warning, line.number,
             homed_[2] ? "The nozzle is sent below the bed."
                       : "The nozzle is lowered before homing (G28), and may hit the bed."});
    }
    if ((command.number() == 2 || command.number() == 3) && !move.arc && isFirst(Fault::BadArc)) {
        findings_.push_back({Level::Warning, line.number,
                             fmt::format("{} has no centre or radius, so Marlin refuses it.",
                                         text::quote(line.cleaned))});
    }
    if (std::abs(move.filament) * state.filamentPerE > kLongestExtrusion && !move.arc &&
        isFirst(Fault::LongExtrusion)) {
        findings_.push_back({Level::Warning, line.number,
                             fmt::format("This move feeds {:.0f} mm of filament, and stock Marlin "
                                         "takes {:g} at most. Is an M83 or a G92 E0 missing?",
                                         std::abs(move.filament), kLongestExtrusion)});
    }
}

void Inspector::readForeign(const gcode::JobLine& line) {
    // A macro may well be the end code.
    lastEndingLine_ = line.label.kind == gcode::Label::Kind::None ? line.number : lastEndingLine_;
    if (line.label.kind != gcode::Label::Kind::None ||
        line.text.starts_with("EXCLUDE_OBJECT_DEFINE") || line.text.starts_with("DEFINE_OBJECT")) {
        return;
    }
    const std::string quoted =
        ++foreignLines_ <= kForeignLinesShown ? text::quote(text::trim(line.text)) : "";
    if (foreignLines_ == 1) {
        firstMacro_ = quoted;
    }
    if (!quoted.empty()) {
        findings_.push_back({Level::Warning, line.number,
                             fmt::format("{} is no Marlin command, and is not sent. It may be a "
                                         "macro of another firmware, such as Klipper.",
                                         quoted)});
    }
}

void Inspector::requireHeat(std::uint64_t line, const gcode::MachineState& state) {
    const auto fault = nozzles_.findFault(state);
    if (!fault) {
        return;
    }
    if (!fault->onlyUnawaited && isFirst(Fault::Cold)) {
        findings_.push_back({Level::Error, line,
                             fmt::format("The job extrudes while the nozzle is cold: its target is "
                                         "{:g} °C, and Marlin needs {:g} °C.{}",
                                         fault->target, state.coldestExtrusion, macroHint()),
                             Topic::Heating});
    } else if (fault->onlyUnawaited && !isReported(Fault::Cold) && isFirst(Fault::Unawaited)) {
        findings_.push_back({Level::Warning, line,
                             "The job extrudes without waiting for the nozzle (M109), which may "
                             "still be cold.",
                             Topic::Heating});
    }
}

std::vector<Finding> Inspector::finish(const Metadata& metadata, std::uint64_t summaryLine) {
    if (foreignLines_ > kForeignLinesShown) {
        findings_.push_back({Level::Warning, 0,
                             fmt::format("{} more lines are no Marlin commands, and are not sent.",
                                         foreignLines_ - kForeignLinesShown)});
    }
    findCut(metadata, summaryLine);
    return std::move(findings_);
}

/// After its last plastic, a whole file has end code or the slicer's closing comments.
void Inspector::findCut(const Metadata& metadata, std::uint64_t summaryLine) {
    const bool printed = lastExtrusionLine_ > 0;
    const std::uint64_t closedAt =
        printed ? std::max(lastEndingLine_, summaryLine) : lastEndingLine_;
    if (closedAt > lastExtrusionLine_) {
        return;
    }
    if (closesItsFiles(metadata.slicer)) {
        findings_.push_back({Level::Error, lastLine_,
                             fmt::format("The file is cut off: it ends here, without the end code "
                                         "that {} writes. Export or copy it again.",
                                         metadata.slicer)});
    } else if (printed && nozzles_.isAnyNozzleOn()) {
        findings_.push_back({Level::Warning, lastLine_,
                             "The file may be cut off: it ends here with the nozzle still hot."});
    }
}

bool Inspector::isReported(Fault fault) const {
    return (reported_ >> static_cast<unsigned>(fault) & 1U) != 0;
}

bool Inspector::isFirst(Fault fault) {
    const bool first = !isReported(fault);
    reported_ |= 1U << static_cast<unsigned>(fault);
    return first;
}

std::string Inspector::macroHint() const {
    return firstMacro_.empty()
               ? ""
               : fmt::format(" That may be left to {}, which Marlin does not know.", firstMacro_);
}

}  // namespace spinneret::analysis
