#pragma once

#include <memory>

#include "core/generators/shape.h"

namespace spinneret::vase {

/// The `spin` generator: a profile spun into one spiral wall. Throws InputError if the profile is
/// bad, or if the vase does not fit the bed or the limit on moves.
std::unique_ptr<generators::Shape> designVase(const settings::Settings& settings,
                                              const NamedBytes& profileFile, Warnings& warnings);

}  // namespace spinneret::vase
