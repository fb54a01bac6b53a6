#pragma once

#include <array>
#include <set>
#include <vector>

#include "core/analysis/finding.h"
#include "core/gcode/extruder_mode.h"
#include "core/gcode/job_reader.h"

namespace spinneret::analysis {

/// Finds the moves that feed another length under another rule, as a job is read under one.
class ExtruderModeCheck {
public:
    explicit ExtruderModeCheck(gcode::KnownRule rule) : rule_(rule) {}

    void read(const gcode::JobLine& line, const gcode::MachineState& state) {
        if (!line.effect.move) {
            readMode(line, state);
        } else if (dissenter_ || anyDispute_) {
            readMove(line, state);
        }
    }

    /// Warnings, unless the firmware is known to read the job as most do.
    std::vector<Finding> findings() const;

    /// Those under which the job has other figures or other findings.
    std::set<gcode::KnownRule> differingRules() const;

private:
    /// The first move that one rule reads otherwise.
    struct Dispute {
        std::uint64_t modeLine = 0;
        std::uint64_t moveLine = 0;
    };

    void readMode(const gcode::JobLine& line, const gcode::MachineState& state);
    void readMove(const gcode::JobLine& line, const gcode::MachineState& state);
    bool isWarnedOf(gcode::ExtruderRule dissenter, gcode::KnownRule rule) const;

    gcode::KnownRule rule_;
    std::optional<gcode::ExtruderRule> dissenter_;
    std::uint64_t modeLine_ = 0;
    /// By the rule that dissents.
    std::array<Dispute, gcode::kExtruderRuleNames.names.size()> disputes_{};
    bool anyDispute_ = false;
    /// Of the last move that may lay plastic, once there is a dispute.
    std::uint64_t lastPrintingLine_ = 0;
};

}  // namespace spinneret::analysis
