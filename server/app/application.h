#pragma once

#include "server/api/router.h"
#include "server/features/cameras/timelapse_recorder.h"
#include "server/features/mqtt/mqtt.h"
#include "server/features/notifications/webhooks.h"
#include "server/features/presets/shortcuts.h"
#include "server/features/presets/slice_presets.h"
#include "server/features/previews/previews.h"
#include "server/features/recipes/recipe_repository.h"
#include "server/features/resin/analyses.h"
#include "server/http/proxied.h"
#include "server/octoprint/facade.h"

namespace spinneret {

/// Every service of the server, joined up, with no address to listen on. It connects to the data
/// folder's printers.
class Application {
public:
    /// All four must outlive it.
    Application(EventLoop& loop, store::DataFolder& data, const ServerConfig& config,
                serial::LinkFactory& links);
    Application(const Application&) = delete;
    Application& operator=(const Application&) = delete;
    ~Application();

    fleet::Fleet& fleet() {
        return fleet_;
    }

    accounts::Accounts& accounts() {
        return accounts_;
    }

    const Routes& routes() const {
        return routes_;
    }

    http::Handler& handler() {
        return proxied_;
    }

private:
    void addRoutes(const ServerConfig& config);

    pipeline::UploadArea uploads_;
    pipeline::Pipeline pipeline_;
    Executor executor_;
    pipeline::ThumbnailCache thumbnails_;
    fleet::Fleet fleet_;
    http::Transfers transfers_;

    accounts::AccountStore accountStore_;
    accounts::Accounts accounts_;
    accounts::ApplicationKeys applications_;
    accounts::AuditLog audit_;
    library::Library library_;
    history::History history_;
    presets::Shortcuts shortcuts_;
    presets::SlicePresets slicePresets_;
    recipes::RecipeRepository recipes_;
    previews::Previews previews_;
    resin::Analyses resin_;
    cameras::Cameras cameras_;
    cameras::TimelapseStore timelapses_;
    cameras::TimelapseRecorder timelapseRecorder_;
    notifications::Webhooks webhooks_;
    mqtt::Mqtt mqtt_;

    Routes routes_;
    api::Dispatcher dispatcher_;
    api::Router router_;
    octoprint::Services octoprintServices_;
    octoprint::Facade facade_;
    http::Proxied proxied_;
};

}  // namespace spinneret
