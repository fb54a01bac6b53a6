#pragma once

#include <optional>
#include <span>
#include <stop_token>

#include "core/gcode/analysis.h"
#include "server/store/job_store.h"
#include "server/support/files.h"

/// From a job's inputs to G-code that is ready to stream. These block, so they run on workers.
/// Bad input throws InputError.
namespace spinneret::fleet {

/// Where the G-code of the job in `folder` is, once it is prepared.
fs::path gcodePath(const fs::path& folder, const store::Recipe& recipe);

/// Refuses what can be seen at once to be bad. For a generated job, returns the first of
/// `machines` that it can be made for.
std::optional<MachineLimits> checkInputs(const fs::path& folder, const store::Recipe& recipe,
                                         std::span<const MachineLimits> machines);

/// Generates or converts the G-code, and analyses it. Throws soon after a stop is requested.
gcode::Analysis prepare(const fs::path& folder, const store::Recipe& recipe,
                        const std::optional<MachineLimits>& machine, const std::stop_token& stop);

}  // namespace spinneret::fleet
