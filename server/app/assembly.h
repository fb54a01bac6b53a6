#pragma once

#include "server/api/router.h"
#include "server/features/cameras/timelapses.h"
#include "server/features/previews/previews.h"
#include "server/http/proxied.h"
#include "server/features/mqtt/mqtt.h"
#include "server/features/notifications/webhooks.h"
#include "server/octoprint/facade.h"
#include "server/features/resin/analyses.h"

namespace spinneret {

/// Every service of the server, joined up, with no address to listen on. It connects to the data
/// folder's printers.
class Assembly {
public:
    /// All three must outlive it.
    Assembly(serial::EventLoop& loop, store::DataFolder& data, const ServerConfig& config);

    api::Services& services() {
        return services_;
    }

    http::Application& application() {
        return proxied_;
    }

private:
    Workers workers_;
    auth::Accounts accounts_;
    fleet::Fleet fleet_;
    library::Library library_;
    auth::Applications applications_;
    http::Transfers transfers_;
    camera::Cameras cameras_;
    camera::Films films_;
    camera::Timelapses timelapses_;
    integrations::Webhooks webhooks_;
    integrations::Mqtt mqtt_;
    fleet::Previews previews_;
    resin::Analyses resin_;
    api::Services services_;
    api::Router router_;
    octoprint::Facade facade_;
    http::Proxied proxied_;
};

}  // namespace spinneret
