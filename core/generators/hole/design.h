#pragma once

#include <memory>

#include "core/generators/shape.h"

namespace spinneret::hole {

/// One hole, the gauge for drill bits, or the plate with square holes. Throws InputError.
std::unique_ptr<generators::Shape> designHoles(const settings::Settings& settings,
                                               const NamedBytes& unused, Warnings& warnings);

}  // namespace spinneret::hole
