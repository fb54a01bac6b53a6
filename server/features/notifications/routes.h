#pragma once

#include "server/features/notifications/webhooks.h"
#include "server/routing/routes.h"

namespace spinneret::notifications {

void addRoutes(Routes& routes, Webhooks& webhooks);

}  // namespace spinneret::notifications
