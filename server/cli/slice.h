#pragma once

#include "core/slicer/planar/job.h"
#include "server/cli/generating.h"
#include "server/model/config.h"

namespace spinneret::cli {

/// G-code, or the models as placed if `output` is named as an STL. Shows its warnings.
void writeSliced(const slice::Scene& scene, const slice::Options& options,
                 const toolpath::Scripts& scripts, const ServerConfig& config,
                 const std::string& output);

}  // namespace spinneret::cli
