#pragma once

#include <memory>

#include "core/registry/registry.h"

namespace spinneret::holes {

/// One hole, the gauge for drill bits, or the plate with square holes. Throws InputError.
std::unique_ptr<generator::Shape> designHoles(const settings::Settings& settings,
                                              const NamedBytes& unused, Warnings& warnings);

}  // namespace spinneret::holes
