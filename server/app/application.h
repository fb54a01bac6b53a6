#pragma once

#include "server/api/router.h"
#include "server/features/cameras/timelapse_recorder.h"
#include "server/features/mqtt/mqtt.h"
#include "server/features/notifications/webhooks.h"
#include "server/features/previews/previews.h"
#include "server/features/resin/analyses.h"
#include "server/http/proxied.h"
#include "server/octoprint/facade.h"

namespace spinneret {

/// Every service of the server, joined up, with no address to listen on. It connects to the data
/// folder's printers.
class Application {
public:
    /// All three must outlive it.
    Application(EventLoop& loop, store::DataFolder& data, const ServerConfig& config);

    api::Services& services() {
        return services_;
    }

    http::Handler& handler() {
        return proxied_;
    }

private:
    Workers workers_;
    accounts::Accounts accounts_;
    fleet::Fleet fleet_;
    library::Library library_;
    accounts::ApplicationKeys applications_;
    http::Transfers transfers_;
    cameras::Cameras cameras_;
    cameras::TimelapseStore timelapses_;
    cameras::TimelapseRecorder timelapseRecorder_;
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
