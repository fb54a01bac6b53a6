#pragma once

#include "server/fleet/fleet.h"
#include "server/routing/routes.h"

namespace spinneret::printers {

/// Adding, changing and connecting.
void addRoutes(Routes& routes, fleet::Fleet& fleet, Executor& executor);
/// Moving, heating and typed commands.
void addControlRoutes(Routes& routes, fleet::Fleet& fleet);
/// Temperatures, the terminal, the serial log and the link's health.
void addDiagnosticRoutes(Routes& routes, fleet::Fleet& fleet);

}  // namespace spinneret::printers
