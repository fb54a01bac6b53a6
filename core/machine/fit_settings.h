#pragma once

#include "core/machine/machine_limits.h"
#include "core/settings/settings.h"

namespace spinneret {

/// A printer's bed, nozzle and head replace the configured ones and its limits cap the
/// temperatures, with a warning wherever that overrules what a person wrote.
void fitSettings(settings::Settings& settings, const MachineLimits& machine, Warnings& warnings);

}  // namespace spinneret
