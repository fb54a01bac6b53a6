#pragma once

#include "server/routing/routes.h"

namespace spinneret {

/// openapi.json.
Json describeRoutes(const Routes& routes);

}  // namespace spinneret
