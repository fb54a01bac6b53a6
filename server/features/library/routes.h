#pragma once

#include "server/features/library/library.h"
#include "server/fleet/fleet.h"
#include "server/routing/routes.h"

namespace spinneret::library {

void addRoutes(Routes& routes, Library& library, fleet::Fleet& fleet);

}  // namespace spinneret::library
