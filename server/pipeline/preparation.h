#pragma once

#include <optional>
#include <span>
#include <stop_token>

#include "core/analysis/analysis.h"
#include "core/containers/container.h"
#include "core/registry/registry.h"
#include "core/runtime/files.h"
#include "serial/firmware/dialect.h"
#include "server/model/server_config.h"
#include "server/pipeline/slicing/child.h"
#include "server/store/job_store.h"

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
bool suits(const Target& made, const analysis::Analysis& analysis, const Target& wanted);

gcode::KnownRule ruleOf(std::optional<serial::Dialect> dialect);

bool isSliced(const store::JobInputs& inputs);

/// Those of a generated job.
settings::Settings loadSettings(const fs::path& folder, const store::JobInputs& inputs,
                                const std::optional<MachineLimits>& machine, Warnings& warnings);

/// For a job that is sliced.
slicing::Task makeTask(slicing::Task::Goal goal, const fs::path& folder,
                       const store::JobInputs& inputs, const std::optional<MachineLimits>& machine,
                       Warnings& warnings);

/// Reads and checks the inputs of any other generated job.
registry::GeneratorRun makePlan(const fs::path& folder, const store::JobInputs& inputs,
                                const std::optional<MachineLimits>& machine, Warnings& warnings,
                                registry::Purpose purpose = registry::Purpose::Print);

/// Where the G-code of the job in `folder` is, once it is prepared.
fs::path gcodePath(const fs::path& folder, const store::JobInputs& inputs);

/// The file of a job that came as ready G-code.
containers::OpenedJob openUpload(const fs::path& folder, const store::JobInputs& inputs,
                                 const std::stop_token& stop);

/// Refuses what can be seen at once to be bad. For a generated job, returns the first of
/// `machines` that it can be made for.
std::optional<MachineLimits> checkInputs(const fs::path& folder, const store::JobInputs& inputs,
                                         std::span<const MachineLimits> machines,
                                         const ServerConfig& config = {});

/// Hears of a job that is sliced, on the thread that prepares it.
struct SlicingWatcher {
    slicer::Progress onProgress;
    std::function<void(const slicing::Report&)> onReport;
};

/// Generates or unpacks the G-code, post-processes it, and analyses it. If that fails, the G-code
/// that the job had before still stands.
analysis::Analysis prepare(const fs::path& folder, const store::JobInputs& inputs,
                           const Target& target, const motion::Limits& limits,
                           const ServerConfig& config, const std::stop_token& stop,
                           const SlicingWatcher& watcher = {});

/// `analysis` of the prepared G-code, with its times worked out anew for `limits`.
analysis::Analysis retime(const fs::path& gcode, analysis::Analysis analysis,
                          const motion::Limits& limits, const std::stop_token& stop);

}  // namespace spinneret::fleet
