#pragma once

#include "server/features/presets/slice_presets.h"
#include "server/features/previews/previews.h"
#include "server/fleet/printer_registry.h"
#include "server/routing/routes.h"

namespace spinneret::previews {

void addRoutes(Routes& routes, Previews& previews, presets::SlicePresets& presets,
               fleet::PrinterRegistry& printers);

}  // namespace spinneret::previews
