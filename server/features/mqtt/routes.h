#pragma once

#include "server/features/mqtt/mqtt.h"
#include "server/routing/routes.h"

namespace spinneret::mqtt {

void addRoutes(Routes& routes, Mqtt& mqtt);

}  // namespace spinneret::mqtt
