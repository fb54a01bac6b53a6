#pragma once

#include "server/features/resin/analyses.h"
#include "server/routing/routes.h"

namespace spinneret::resin {

void addRoutes(Routes& routes, Analyses& analyses);

}  // namespace spinneret::resin
