#pragma once

#include "server/features/history/history.h"
#include "server/routing/routes.h"

namespace spinneret::history {

void addRoutes(Routes& routes, History& history);

}  // namespace spinneret::history
