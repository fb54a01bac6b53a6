#pragma once

#include <span>

#include "server/pipeline/job_files.h"

namespace spinneret::pipeline {

/// Throws InputError for what can be seen at once to be bad. For a generated job, returns the first
/// of `machines` that it can be made for. It blocks.
std::optional<MachineLimits> checkInputs(const fs::path& folder, const JobInputs& inputs,
                                         std::span<const MachineLimits> machines,
                                         const ServerConfig& config = {},
                                         const WorkContext& work = {});

}  // namespace spinneret::pipeline
