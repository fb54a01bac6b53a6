#pragma once

#include <memory>

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

/// Reads STL, OBJ, OFF, PLY, AMF, 3MF, 3MFM or 3MJ, plain, zipped or gzipped. Its content tells
/// which. Throws InputError, naming `name`.
Model readModel(std::unique_ptr<SeekableSource> file, const std::string& name, Warnings& warnings);

/// Whether a file of this name is meant as a model. A `.gcode.3mf` is a ready job.
bool isModelName(std::string_view name);

}  // namespace spinneret::mesh
