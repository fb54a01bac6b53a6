#pragma once

#include "server/features/presets/shortcuts.h"
#include "server/features/presets/slice_presets.h"
#include "server/fleet/printer_registry.h"
#include "server/routing/routes.h"

namespace spinneret::presets {

void addRoutes(Routes& routes, Shortcuts& shortcuts, SlicePresets& slicePresets,
               fleet::PrinterRegistry& printers);

}  // namespace spinneret::presets
