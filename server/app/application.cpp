#include "server/app/application.h"

#include "server/features/about/routes.h"
#include "server/features/accounts/routes.h"
#include "server/features/cameras/routes.h"
#include "server/features/history/routes.h"
#include "server/features/jobs/routes.h"
#include "server/features/library/routes.h"
#include "server/features/mqtt/routes.h"
#include "server/features/notifications/routes.h"
#include "server/features/presets/routes.h"
#include "server/features/previews/routes.h"
#include "server/features/printers/routes.h"
#include "server/features/recipes/routes.h"
#include "server/features/resin/routes.h"

namespace spinneret {

Application::Application(EventLoop& loop, store::DataFolder& data, const ServerConfig& config,
                         serial::LinkFactory& links)
    : uploads_{data.incoming(), config.reserveBytes},
      pipeline_(data.cache(), data.incoming(), config),
      executor_(loop, config.slicingBytes),
      thumbnails_(executor_),
      fleet_(loop, data, config, executor_, links, pipeline_),
      transfers_(loop),
      accountStore_(data.database()),
      accounts_(accountStore_, executor_),
      applications_(accountStore_),
      audit_(data.database()),
      library_(data, executor_, thumbnails_),
      history_(data.database()),
      shortcuts_(data.database()),
      slicePresets_(data.database()),
      recipes_(data.database()),
      previews_(executor_, pipeline_, config),
      resin_(executor_, config),
      cameras_(loop, transfers_, fleet_),
      timelapses_(executor_, data, config.reserveBytes),
      timelapseRecorder_(executor_, fleet_, cameras_, timelapses_),
      webhooks_(loop, data.database(), transfers_, fleet_),
      mqtt_(loop, data.database(), fleet_),
      dispatcher_(routes_, accounts_, audit_, uploads_),
      router_(dispatcher_, fleet_),
      octoprintServices_{dispatcher_, accounts_, accountStore_, applications_,
                         fleet_,      library_,  history_,      cameras_},
      facade_(loop, octoprintServices_, router_),
      proxied_(facade_, config.proxies) {
    addRoutes(config);
}

Application::~Application() {
    // Its work uses the services, which go before it does.
    executor_.shutDown();
}

void Application::addRoutes(const ServerConfig& config) {
    about::addRoutes(routes_, config, accounts_, fleet_);
    accounts::addRoutes(routes_, accounts_, accountStore_, applications_, audit_);
    printers::addRoutes(routes_, fleet_, executor_);
    printers::addDiagnosticRoutes(routes_, fleet_);
    printers::addControlRoutes(routes_, fleet_);
    jobs::addRoutes(routes_, fleet_, slicePresets_, thumbnails_);
    history::addRoutes(routes_, history_);
    library::addRoutes(routes_, library_, fleet_);
    previews::addRoutes(routes_, previews_, slicePresets_, fleet_.printers());
    presets::addRoutes(routes_, shortcuts_, slicePresets_, fleet_.printers());
    recipes::addRoutes(routes_, recipes_, fleet_, executor_, transfers_);
    resin::addRoutes(routes_, resin_);
    cameras::addRoutes(routes_, cameras_, timelapses_, fleet_, accounts_);
    notifications::addRoutes(routes_, webhooks_);
    mqtt::addRoutes(routes_, mqtt_);
}

}  // namespace spinneret
