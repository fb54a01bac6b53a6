#include <filesystem>
#include <string>
#include <vector>

#include "server/cli/subcommands.h"

int main(int argc, char** argv) {
    std::vector<std::string> arguments(argv + 1, argv + argc);
    if (std::filesystem::path(argv[0]).filename() == "spinner") {
        arguments.insert(arguments.begin(), "spin");
    }
    return spinneret::cli::run(arguments);
}
