#pragma once

#include "server/model/post_process_chain.h"
#include "server/pipeline/job_files.h"

/// A key is the hash of all that a result depends on. What is missing here would let a job print
/// G-code that was made for another.
namespace spinneret::pipeline {

/// Of the G-code before any post-processing. `content` is the hash of a ready file, if that is
/// known.
std::string keyOfInputs(const fs::path& folder, const JobInputs& inputs, const std::string& content,
                        const std::optional<MachineLimits>& machine, const ServerConfig& config,
                        const std::stop_token& stop);

/// Of that G-code after `steps`.
std::string keyOfChain(const std::string& inputsKey, const std::vector<ChainStep>& steps,
                       gcode::KnownRule rule);

/// Of one analysis among those of a G-code.
std::string keyOfAnalysis(const motion::Limits& limits, gcode::KnownRule rule);

}  // namespace spinneret::pipeline
