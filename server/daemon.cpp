#include "server/daemon.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <csignal>
#include <iostream>

#include "server/api/router.h"
#include "server/camera/timelapses.h"
#include "server/demo.h"
#include "server/fleet/previews.h"
#include "server/http/proxied.h"
#include "server/http/server.h"
#include "server/integrations/mqtt.h"
#include "server/integrations/webhooks.h"
#include "server/octoprint/discovery.h"
#include "server/octoprint/facade.h"
#include "server/resin/analyses.h"
#include "server/support/log.h"
#include "server/support/service_manager.h"

namespace spinneret {
namespace {

/// For password hashes and the first check of an upload.
constexpr unsigned kQuickThreads = 2;

/// The usual soft limit of 1024 would let connections use up the descriptors that prints need.
void raiseDescriptorLimit() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        ::setrlimit(RLIMIT_NOFILE, &limit);
    }
}

void printLink(const std::string& url, const std::string& setupToken) {
    if (setupToken.empty()) {
        std::cout << fmt::format("Spinneret is at {}/\n", url);
    } else {
        std::cout << fmt::format(
            "Open this one-time link to create the first admin:\n{}/#setup={}\n", url, setupToken);
    }
    std::cout.flush();
}

/// Prints go on through a failure that nothing expected, such as a database that cannot be written.
void runUntilStopped(serial::EventLoop& loop) {
    while (true) {
        try {
            loop.run();
            return;
        } catch (const std::exception& error) {
            log::error(error.what());
        }
    }
}

}  // namespace

void runDaemon(const DaemonOptions& options) {
    std::signal(SIGPIPE, SIG_IGN);
    // A terminal that closes must not stop the prints.
    std::signal(SIGHUP, SIG_IGN);
    raiseDescriptorLimit();

    serial::EventLoop loop;
    std::function<void(int)> onSignal;
    loop.onSignals({SIGTERM, SIGINT}, [&](int signal) { onSignal(signal); });

    // The folder and the address come first: no printer is touched by a daemon that cannot start.
    store::DataFolder data(options.data);
    data.claim();
    http::Server server(loop, options.listen);

    Workers workers(loop, kQuickThreads, 0);
    auth::Accounts accounts(data.database(), workers);
    fleet::Fleet fleet(loop, data, options.config, workers);
    library::Library library(loop, data, workers);
    auth::Applications applications(data.database());
    http::Transfers transfers(loop);
    camera::Cameras cameras(loop, transfers, fleet);
    camera::Films films(loop, data, options.config.reserveBytes);
    camera::Timelapses timelapses(loop, fleet, cameras, films);
    integrations::Webhooks webhooks(loop, data.database(), transfers, fleet);
    integrations::Mqtt mqtt(loop, data.database(), fleet);
    std::optional<octoprint::Discovery> discovery;
    if (const auto binding = server.binding(); !binding.isLoopback && !options.noMdns) {
        discovery.emplace(fleet, integrations::Mdns::Place{binding.address, binding.port});
    }
    fleet::Previews previews(loop, options.config);
    resin::Analyses resin(loop, options.config);
    api::Services services{data,    accounts,     fleet,     workers, options.config,
                           library, applications, cameras,   films,   webhooks,
                           mqtt,    previews,     transfers, resin};
    api::Router router(services);
    octoprint::Facade application(loop, services, router);

    http::Proxied proxied(application, options.config.proxies);
    ServiceManager manager(loop);

    const auto open = [&] {
        server.serve(proxied);
        manager.tellReady();
        printLink(server.url(), accounts.setupToken());
    };
    if (options.demo) {
        startDemo(fleet, data, open);
    } else {
        open();
    }
    onSignal = [&](int) {
        log::info("Stopping.");
        manager.tellStopping();
        fleet.stop([&] { loop.stop(); });
    };
    runUntilStopped(loop);
}

}  // namespace spinneret
