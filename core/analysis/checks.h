#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/analysis/analysis.h"
#include "core/machine/machine_limits.h"

namespace spinneret::analysis {

/// What is known of the printer that is to run a job. What is not known is not checked.
struct Setup {
    MachineLimits machine;
    bool bedKnown = false;
    std::string material;
    std::optional<std::size_t> extruders;
    std::optional<bool> firmwareRetraction;
    /// The printer's own start script does this before every job.
    bool homes = false;
    bool heats = false;
    bool headKnown = false;
};

/// All findings of a job on one printer: errors first, and of those first the ones that cannot be
/// overridden.
std::vector<Finding> check(const Analysis& analysis, const Setup& setup);

/// What a person has said to print in spite of.
struct Override {
    bool given = false;
    /// The messages of the errors that they were shown. If there were none yet, it covers all.
    std::set<std::string> errors;

    bool covers(const Finding& error) const {
        return given && error.mayBeOverridden() &&
               (errors.empty() || errors.contains(error.message));
    }
};

/// The finding that keeps the job from starting, if one does. `findings` is what check() gave.
const Finding* findBlocker(const std::vector<Finding>& findings, const Override& allowed);

}  // namespace spinneret::analysis
