#pragma once

#include "core/slicer/planar/job.h"
#include "server/cli/generating.h"
#include "server/model/server_config.h"

namespace spinneret::cli {

/// G-code, or the models as placed if `output` is named as an STL. Shows its warnings.
void writeSliced(const slicer::Scene& scene, const slicer::Options& options,
                 const toolpath::Scripts& scripts, const ServerConfig& config,
                 const std::string& output);

}  // namespace spinneret::cli
