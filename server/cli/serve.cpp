#include "core/base/limits.h"
#include "server/app/daemon.h"
#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {

void runServe(Arguments& arguments) {
    DaemonOptions options;
    std::string data = store::DataFolder::defaultPath();
    arguments.option("--data", data, "The folder for the database and the jobs");
    arguments.option("--listen", options.listen, "HOST:PORT; 0.0.0.0:5000 serves the network");
    std::string config;
    arguments.option(
        "--config", config,
        std::string("The config file (else ") + ServerConfig::kUsualPath + ", if there is one)");
    int reserve = ServerConfig::kUsualReserveMiB;
    arguments.integer("--reserve", reserve, 0, 1'000'000'000,
                      "Refuse uploads once only this many MiB are free");
    arguments.flag("--no-mdns", options.noMdns, "Do not announce the printers on the network");
    arguments.flag("--demo", options.demo,
                   "Add a simulated printer, and print a sample vase on it");
    arguments.parse();
    options.data = data;
    options.config = ServerConfig::readNamedOrUsual(config);
    options.config.reserveBytes = static_cast<std::uint64_t>(reserve) * limits::kMiB;
    runDaemon(options);
}

}  // namespace spinneret::cli
