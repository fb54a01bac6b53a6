#pragma once

#include "core/toolpath/emitter.h"

namespace spinneret::toolpath {

/// Warns if the start code or the print would push filament through a nozzle that is not hot.
void warnOfColdNozzle(const EmitterOptions& machine, const Scripts& scripts, Warnings& warnings);

}  // namespace spinneret::toolpath
