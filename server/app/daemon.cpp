#include "server/app/daemon.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <csignal>
#include <iostream>

#include "core/runtime/log.h"
#include "core/runtime/service_manager.h"
#include "serial/link/port_thread.h"
#include "server/app/application.h"
#include "server/app/demo.h"
#include "server/http/server.h"
#include "server/octoprint/discovery.h"

namespace spinneret {
namespace {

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

Task<> whenDone(Task<> task, std::function<void()> then) {
    co_await task;
    then();
}

/// Prints go on through a failure that nothing expected, such as a database that cannot be written.
void runUntilStopped(EventLoop& loop) {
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

    EventLoop loop;
    std::function<void(int)> onSignal;
    loop.onSignals({SIGTERM, SIGINT}, [&](int signal) { onSignal(signal); });

    // The folder and the address come first: no printer is touched by a daemon that cannot start.
    store::DataFolder data(options.data);
    data.claim();
    http::Server server(loop, options.listen);

    serial::PortThread links(loop);
    Application application(loop, data, options.config, links);
    fleet::Fleet& fleet = application.fleet();
    std::optional<octoprint::Discovery> discovery;
    if (const auto binding = server.binding(); !binding.isLoopback && !options.noMdns) {
        discovery.emplace(fleet, octoprint::Mdns::Place{binding.address, binding.port});
    }
    ServiceManager manager(loop);

    const auto open = [&] {
        server.serve(application.handler());
        manager.tellReady();
        printLink(server.url(), application.accounts().setupToken());
    };
    whenDone(options.demo ? startDemo(fleet, data) : Task<>(), open);
    onSignal = [&](int) {
        log::info("Stopping.");
        manager.tellStopping();
        whenDone(fleet.stop(), [&] { loop.stop(); });
    };
    runUntilStopped(loop);
}

}  // namespace spinneret
