#include "server/routing/openapi.h"

#include <iostream>

#include "serial/link/port_thread.h"
#include "server/app/application.h"
#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {

void runOpenApi(Arguments& arguments) {
    arguments.parse();

    // Routes exist only in a server, so this makes one that has nothing and listens nowhere.
    const TemporaryFolder folder(fs::temp_directory_path());
    store::DataFolder data(folder.path() / "data");
    data.claim();
    EventLoop loop;
    serial::PortThread links(loop);
    const ServerConfig config;
    const Application application(loop, data, config, links);
    std::cout << describeRoutes(application.routes()).dump(2) << '\n';
}

}  // namespace spinneret::cli
