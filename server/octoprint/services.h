#pragma once

#include "server/api/dispatcher.h"
#include "server/features/accounts/application_keys.h"
#include "server/features/cameras/cameras.h"
#include "server/features/history/history.h"
#include "server/features/library/library.h"
#include "server/fleet/fleet.h"

namespace spinneret::octoprint {

/// What OctoPrint's API is a front for. All of it belongs to the main loop.
struct Services {
    api::Dispatcher& dispatcher;
    accounts::Accounts& accounts;
    accounts::AccountStore& accountStore;
    accounts::ApplicationKeys& applications;
    fleet::Fleet& fleet;
    library::Library& library;
    history::History& history;
    cameras::Cameras& cameras;
};

}  // namespace spinneret::octoprint
