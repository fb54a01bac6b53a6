#include "server/store/backup.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <iostream>

#include "server/cli/arguments.h"
#include "server/cli/subcommands.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {

/// Both write passwords of cameras and brokers, which only their owner may read.
void runBackup(Arguments& arguments) {
    std::string archive;
    std::string data = store::DataFolder::defaultPath();
    arguments.required("file", archive, "The ZIP file to write");
    arguments.option("--data", data, "The server's data folder");
    arguments.parse();
    ::umask(S_IRWXG | S_IRWXO);
    std::cerr << fmt::format("Saved {} files.\n", store::backUp(data, archive));
}

void runRestore(Arguments& arguments) {
    std::string archive;
    std::string data = store::DataFolder::defaultPath();
    arguments.required("file", archive, "A file that spinneret backup has written");
    arguments.option("--data", data, "The data folder to make. It must hold nothing yet");
    arguments.parse();
    ::umask(S_IRWXG | S_IRWXO);
    std::cerr << fmt::format(
        "Restored {} files. No printer takes a job until its bed is confirmed clear.\n",
        store::restore(archive, data));
}

}  // namespace spinneret::cli
