#pragma once

#include <filesystem>
#include <string>

#include "server/model/server_config.h"

namespace spinneret {

struct DaemonOptions {
    std::filesystem::path data;
    std::string listen = "127.0.0.1:5000";
    ServerConfig config;
    bool demo = false;
    bool noMdns = false;
};

/// Serves until SIGTERM or SIGINT. Prints its link on standard output. Throws if it cannot start.
void runDaemon(const DaemonOptions& options);

}  // namespace spinneret
