#pragma once

#include "core/analysis/analysis.h"
#include "core/base/bytes.h"

namespace spinneret::render {

/// Writes every move of a job in the compact form that a 3D viewer loads. docs/jobs.md gives the
/// format. An object's number is its place in the analysis, from 1.
void writeToolpath(ByteSource& gcode, const analysis::Analysis& analysis, ByteSink& sink);

}  // namespace spinneret::render
