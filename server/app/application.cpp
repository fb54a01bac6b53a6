#include "server/app/application.h"

namespace spinneret {
namespace {

/// For password hashes and the first check of an upload.
constexpr unsigned kQuickThreads = 2;

}  // namespace

Application::Application(EventLoop& loop, store::DataFolder& data, const ServerConfig& config)
    : workers_(loop, kQuickThreads, 0),
      accounts_(data.database(), workers_),
      fleet_(loop, data, config, workers_),
      library_(loop, data, workers_),
      applications_(data.database()),
      transfers_(loop),
      cameras_(loop, transfers_, fleet_),
      timelapses_(loop, data, config.reserveBytes),
      timelapseRecorder_(loop, fleet_, cameras_, timelapses_),
      webhooks_(loop, data.database(), transfers_, fleet_),
      mqtt_(loop, data.database(), fleet_),
      previews_(loop, config),
      resin_(loop, config),
      services_{data,     accounts_,   fleet_,    workers_, config,    library_,   applications_,
                cameras_, timelapses_, webhooks_, mqtt_,    previews_, transfers_, resin_},
      router_(services_),
      facade_(loop, services_, router_),
      proxied_(facade_, config.proxies) {}

}  // namespace spinneret
