#include "core/analysis/extruder_mode_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace spinneret::analysis {
namespace {

constexpr std::array kRules{gcode::ExtruderRule::FollowsAxes, gcode::ExtruderRule::RelativeIfEither,
                            gcode::ExtruderRule::Independent};

struct Dissent {
    /// What the firmwares with this rule do, and then what the others do.
    const char* own;
    const char* others;
    const char* cure;
};

constexpr std::array<Dissent, kRules.size()> kDissents{{
    {"G90 after M83 makes E absolute on Marlin 2", "Marlin 1.1 and Prusa's MK3S leave it relative",
     "Put M83 or M82 after the G90."},
    {"M82 after G91 leaves E relative on Marlin 1.1", "Marlin 2 and Prusa's MK3S make it absolute",
     "Put G90 before it, or use M83."},
    {"G91 without M83 leaves E absolute on Prusa's MK3S", "Marlin makes it relative",
     "Put M83 after the G91, and M82 after the next G90."},
}};

std::size_t indexOf(gcode::ExtruderRule rule) {
    return static_cast<std::size_t>(rule);
}

}  // namespace

void ExtruderModeCheck::readMode(const gcode::JobLine& line, const gcode::MachineState& state) {
    if (const auto dissenter = gcode::dissenterIn(state); dissenter != dissenter_) {
        dissenter_ = dissenter;
        modeLine_ = line.number;
    }
}

void ExtruderModeCheck::readMove(const gcode::JobLine& line, const gcode::MachineState& state) {
    constexpr double kRounding = 1e-6;
    const auto amount = line.command.value('E');
    if (!amount) {
        return;
    }
    if (*amount > 0 && line.command.hasAnyOf("XYIJ")) {
        lastPrintingLine_ = line.number;
    }
    // From E 0, both modes feed the same.
    const double before = state.extruderPosition - line.effect.move->filament;
    if (dissenter_ && std::abs(before) > kRounding) {
        Dispute& dispute = disputes_.at(indexOf(*dissenter_));
        dispute = dispute.moveLine == 0 ? Dispute{modeLine_, line.number} : dispute;
        anyDispute_ = true;
    }
}

/// Much end code retracts under G91 alone, which cannot harm the finished part.
bool ExtruderModeCheck::isWarnedOf(gcode::ExtruderRule dissenter, gcode::KnownRule rule) const {
    const std::uint64_t line = disputes_.at(indexOf(dissenter)).moveLine;
    return line != 0 && line <= lastPrintingLine_ && rule.value_or(dissenter) == dissenter;
}

std::vector<Finding> ExtruderModeCheck::findings() const {
    std::vector<Finding> found;
    for (const gcode::ExtruderRule dissenter : kRules) {
        if (!isWarnedOf(dissenter, rule_)) {
            continue;
        }
        const Dispute& dispute = disputes_.at(indexOf(dissenter));
        const Dissent& dissent = kDissents.at(indexOf(dissenter));
        const char* verdict = rule_ ? "this printer may feed the wrong length"
                                    : "the firmware matters, and it is not known";
        found.push_back({Level::Warning, dispute.modeLine,
                         fmt::format("{}, but {}. So from line {} on, {}. {}", dissent.own,
                                     dissent.others, dispute.moveLine, verdict, dissent.cure)});
    }
    return found;
}

std::set<gcode::KnownRule> ExtruderModeCheck::differingRules() const {
    std::set<gcode::KnownRule> differing;
    const auto compare = [&](gcode::KnownRule other) {
        for (const gcode::ExtruderRule dissenter : kRules) {
            const bool readsOtherwise = disputes_.at(indexOf(dissenter)).moveLine != 0 &&
                                        (gcode::startUnder(other).extruderRule == dissenter) !=
                                            (gcode::startUnder(rule_).extruderRule == dissenter);
            const bool warned = isWarnedOf(dissenter, other) || isWarnedOf(dissenter, rule_);
            if (readsOtherwise || (warned && other != rule_)) {
                differing.insert(other);
            }
        }
    };
    compare(std::nullopt);
    std::ranges::for_each(kRules, compare);
    return differing;
}

}  // namespace spinneret::analysis
