#pragma once

#include <memory>

#include "core/generators/shape.h"

namespace spinneret::pipe {

/// A section of thin-walled pipe, or of half pipe, that plugs into the next. Throws InputError.
std::unique_ptr<generators::Shape> designPipe(const settings::Settings& settings,
                                              const NamedBytes& unused, Warnings& warnings);

}  // namespace spinneret::pipe
