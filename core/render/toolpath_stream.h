#pragma once

#include <span>

#include "core/base/bytes.h"
#include "core/gcode/objects.h"

namespace spinneret::render {

/// Writes every move of a job in the compact form that a 3D viewer loads. docs/jobs.md gives the
/// format. An object's number is its place in `objects`, from 1.
void writeToolpath(ByteSource& gcode, std::span<const gcode::JobObject> objects, ByteSink& sink);

}  // namespace spinneret::render
