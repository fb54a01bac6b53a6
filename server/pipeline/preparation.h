#pragma once

#include <optional>
#include <span>
#include <stop_token>

#include "core/containers/container.h"
#include "core/analysis/analysis.h"
#include "core/registry/registry.h"
#include "serial/firmware/dialect.h"
#include "server/model/config.h"
#include "server/pipeline/slicing/child.h"
#include "server/store/job_store.h"
#include "core/runtime/files.h"

/// From a job's inputs to G-code that is ready to stream. These block, so they run on workers.
/// Bad input throws InputError, as does a stop soon after it is requested.
namespace spinneret::fleet {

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
bool suits(const Target& made, const gcode::Analysis& analysis, const Target& wanted);

gcode::KnownRule ruleOf(std::optional<serial::Dialect> dialect);

bool isSliced(const store::Recipe& recipe);

/// Those of a generated job.
settings::Settings loadSettings(const fs::path& folder, const store::Recipe& recipe,
                                const std::optional<MachineLimits>& machine, Warnings& warnings);

/// For a job that is sliced.
slicing::Task makeTask(slicing::Task::Goal goal, const fs::path& folder,
                       const store::Recipe& recipe, const std::optional<MachineLimits>& machine,
                       Warnings& warnings);

/// Reads and checks the inputs of any other generated job.
generator::Plan makePlan(const fs::path& folder, const store::Recipe& recipe,
                         const std::optional<MachineLimits>& machine, Warnings& warnings,
                         generator::Purpose purpose = generator::Purpose::Print);

/// Where the G-code of the job in `folder` is, once it is prepared.
fs::path gcodePath(const fs::path& folder, const store::Recipe& recipe);

/// The file of a job that came as ready G-code.
container::OpenedJob openUpload(const fs::path& folder, const store::Recipe& recipe,
                                const std::stop_token& stop);

/// Refuses what can be seen at once to be bad. For a generated job, returns the first of
/// `machines` that it can be made for.
std::optional<MachineLimits> checkInputs(const fs::path& folder, const store::Recipe& recipe,
                                         std::span<const MachineLimits> machines,
                                         const ServerConfig& config = {});

/// Hears of a job that is sliced, on the thread that prepares it.
struct SlicingWatcher {
    slice::Progress onProgress;
    std::function<void(const slicing::Report&)> onReport;
};

/// Generates or unpacks the G-code, post-processes it, and analyses it. If that fails, the G-code
/// that the job had before still stands.
gcode::Analysis prepare(const fs::path& folder, const store::Recipe& recipe, const Target& target,
                        const motion::Limits& limits, const ServerConfig& config,
                        const std::stop_token& stop, const SlicingWatcher& watcher = {});

/// `analysis` of the prepared G-code, with its times worked out anew for `limits`.
gcode::Analysis retime(const fs::path& gcode, gcode::Analysis analysis,
                       const motion::Limits& limits, const std::stop_token& stop);

}  // namespace spinneret::fleet
