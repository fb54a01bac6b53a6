#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/machine.h"
#include "core/gcode/analysis.h"

namespace spinneret::gcode {

/// What is known of the printer that is to run a job. What is not known is not checked.
struct Setup {
    MachineLimits machine;
    bool bedKnown = false;
    /// In mm.
    std::optional<double> nozzle;
    std::string material;
    std::optional<std::size_t> extruders;
    std::optional<bool> firmwareRetraction;
    /// The printer's own start script does this before every job.
    bool homes = false;
    bool heats = false;
};

/// All findings of a job on one printer: errors first, and of those first the ones that cannot be
/// overridden.
std::vector<Finding> check(const Analysis& analysis, const Setup& setup);

/// The finding that keeps the job from starting, if one does. `findings` is what check() gave.
const Finding* findBlocker(const std::vector<Finding>& findings, bool overridden);

}  // namespace spinneret::gcode
