#pragma once

#include "server/features/accounts/accounts.h"
#include "server/fleet/fleet.h"
#include "server/routing/routes.h"

namespace spinneret::about {

/// What the server says of itself.
void addRoutes(Routes& routes, const ServerConfig& config, accounts::Accounts& accounts,
               fleet::Fleet& fleet);

}  // namespace spinneret::about
