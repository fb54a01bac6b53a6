#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "core/analysis/finding.h"
#include "core/gcode/job_reader.h"

/// Firmwares disagree on whether E is relative after some orders of G90, G91, M82 and M83.
namespace spinneret::gcode {

/// The rule of a printer's firmware, or nothing if that is not known.
using KnownRule = std::optional<ExtruderRule>;

/// The state to read a job from. An unknown firmware is taken for Marlin 2.
inline MachineState startUnder(KnownRule rule) {
    return {.extruderRule = rule.value_or(ExtruderRule::FollowsAxes)};
}

/// The rule that reads E otherwise than the other two in this state, if one does.
std::optional<ExtruderRule> dissenterIn(const MachineState& state);

/// Finds the moves that feed another length under another rule, as a job is read under one.
class ModeWatch {
public:
    explicit ModeWatch(KnownRule rule) : rule_(rule) {}

    void read(const JobLine& line, const MachineState& state) {
        if (!line.effect.move) {
            readMode(line, state);
        } else if (dissenter_ || anyDispute_) {
            readMove(line, state);
        }
    }

    /// Warnings, unless the firmware is known to read the job as most do.
    std::vector<Finding> findings() const;

    /// Those under which the job has other figures or other findings.
    std::set<KnownRule> differingRules() const;

private:
    /// The first move that one rule reads otherwise.
    struct Dispute {
        std::uint64_t modeLine = 0;
        std::uint64_t moveLine = 0;
    };

    void readMode(const JobLine& line, const MachineState& state);
    void readMove(const JobLine& line, const MachineState& state);
    bool isWarnedOf(ExtruderRule dissenter, KnownRule rule) const;

    KnownRule rule_;
    std::optional<ExtruderRule> dissenter_;
    std::uint64_t modeLine_ = 0;
    /// By the rule that dissents.
    std::array<Dispute, kExtruderRuleNames.names.size()> disputes_{};
    bool anyDispute_ = false;
    /// Of the last move that may lay plastic, once there is a dispute.
    std::uint64_t lastPrintingLine_ = 0;
};

}  // namespace spinneret::gcode
