#pragma once

#include "server/features/accounts/accounts.h"
#include "server/features/cameras/cameras.h"
#include "server/features/cameras/timelapse_store.h"
#include "server/routing/routes.h"

namespace spinneret::cameras {

void addRoutes(Routes& routes, Cameras& cameras, TimelapseStore& timelapses, fleet::Fleet& fleet,
               accounts::Accounts& accounts);

}  // namespace spinneret::cameras
