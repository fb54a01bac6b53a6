#include <fmt/core.h>

#include <iostream>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/runtime/files.h"
#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"
#include "server/model/server_config.h"
#include "server/octoprint/import.h"

namespace spinneret::cli {
namespace {

void reportImport(const char* what, const octoprint::Imported& imported) {
    for (const std::string& note : imported.notes) {
        std::cerr << fmt::format("note: {}\n", note);
    }
    for (const std::string& failure : imported.failures) {
        std::cerr << fmt::format("failed: {}\n", failure);
    }
    std::cout << fmt::format("{}: {} added, {} present already, {} failed\n", what, imported.added,
                             imported.presentAlready, imported.failures.size());
}

}  // namespace

void runImportOctoPrint(Arguments& arguments) {
    std::string base;
    std::string data = store::DataFolder::defaultPath();
    arguments.required("DIR", base, "OctoPrint's base folder, usually ~/.octoprint");
    arguments.option("--data", data, "The server's data folder. The server must be stopped");
    arguments.parse();

    if (!fs::is_directory(fs::path(base) / "uploads") &&
        !fs::is_directory(fs::path(base) / "printerProfiles")) {
        throw InputError(
            fmt::format("{} has neither uploads nor printerProfiles in it. Name OctoPrint's base "
                        "folder, usually ~/.octoprint, or the basedir of an unpacked backup.",
                        base));
    }
    store::DataFolder folder(data);
    folder.claim();
    octoprint::YamlFile config;
    octoprint::Imported printers;
    try {
        config = octoprint::YamlFile(fs::path(base) / "config.yaml");
        printers = octoprint::importProfiles(base, config, folder);
    } catch (const InputError& error) {
        printers.failures.emplace_back(error.what());
    }
    reportImport("Printers", printers);
    const auto files = octoprint::importUploads(base, config, folder,
                                                ServerConfig::kUsualReserveMiB * limits::kMiB);
    reportImport("Files", files);
    if (printers.added > 0) {
        std::cerr << "Stop OctoPrint before you start Spinneret: they cannot share a port.\n";
    }
    if (!printers.failures.empty() || !files.failures.empty()) {
        throw InputError("Not everything was brought over. Mend the above, and import again.");
    }
}

}  // namespace spinneret::cli
