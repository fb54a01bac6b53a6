#pragma once

#include "core/analysis/analysis.h"
#include "serial/link/values.h"

namespace spinneret::pipeline {

/// All that a job's G-code depends on, apart from its inputs.
struct Target {
    /// Only for a generated job.
    std::optional<MachineLimits> machine;
    std::string chain;
    gcode::KnownRule extruderRule;

    bool operator==(const Target&) const = default;
};

/// Whether G-code that was made for `made`, and has that `analysis`, needs nothing done for
/// `wanted`.
inline bool suits(const Target& made, const analysis::Analysis& analysis, const Target& wanted) {
    return made.machine == wanted.machine && made.chain == wanted.chain &&
           !analysis.differingRules.contains(wanted.extruderRule);
}

inline gcode::KnownRule ruleOf(std::optional<serial::Dialect> dialect) {
    return dialect ? serial::extruderRuleOf(*dialect) : std::nullopt;
}

}  // namespace spinneret::pipeline
