#include "server/cli/subcommands.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iostream>

#include "core/text/strings.h"
#include "server/cli/arguments.h"
#include "server/features/resin/task.h"
#include "server/model/version.h"
#include "server/pipeline/slicing/child.h"

namespace spinneret::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kMisuse = 2;

struct Subcommand {
    std::string_view name;
    std::string_view summary;
    void (*run)(Arguments&);
};

constexpr std::array kSubcommands{
    Subcommand{"serve", "Run the print server", runServe},
    Subcommand{"key", "Make an API key", runKey},
    Subcommand{"user", "Add a user, or reset a password", runUser},
    Subcommand{"backup", "Save the data folder in one file, also while the server runs", runBackup},
    Subcommand{"restore", "Make a data folder from a backup", runRestore},
    Subcommand{"doctor", "Check ports, permissions, disk and database, and say what to do",
               runDoctor},
    Subcommand{"import-octoprint", "Bring over the uploads and printer profiles of an OctoPrint",
               runImportOctoPrint},
    Subcommand{"spin", "Turn a profile into the G-code of a vase", runSpin},
    Subcommand{"pipe", "Write the G-code of a section of pipe", runPipe},
    Subcommand{"hole", "Work out a hole that prints at its size", runHole},
    Subcommand{"slice", "Turn models into G-code", runSlice},
    Subcommand{"example", "Write a model and a plan that print overhangs without support",
               runExample},
    Subcommand{"rest", "Work out how long a resin printer must wait before each layer", runRest},
    Subcommand{"recipe", "Make, list, import and export recipes", runRecipe},
    Subcommand{"analyze", "Say how long a job takes, what it needs and what is wrong with it",
               runAnalyze},
    Subcommand{"render", "Draw a picture of a job", runRender},
    Subcommand{"weld", "Replace runs of short moves by arcs", runWeld},
    Subcommand{"settings", "Show the settings and where their values come from", runSettings},
    Subcommand{"print", "Print a model, a profile or G-code, on a port or through a server",
               runPrint},
    Subcommand{"openapi", "Write the description of the API, for a generator of clients",
               runOpenApi},
    Subcommand{"sim", "Run a simulated Marlin printer on a pseudo-terminal", runSim},
};

/// Only the daemon runs these, so the usage leaves them out.
constexpr std::array kTasks{
    Subcommand{slicing::kChildCommand, "",
               [](Arguments&) {
                   slicing::runAsChild(slicing::carryOutSlice);
               }},
    Subcommand{resin::kChildCommand, "",
               [](Arguments&) {
                   slicing::runAsChild(resin::carryOutRest);
               }},
};

std::string usage() {
    std::string text =
        "Spinneret, a print server for Marlin 3D printers\n\nUsage: spinneret COMMAND\n\n";
    for (const Subcommand& subcommand : kSubcommands) {
        text += fmt::format("  {:<18}{}\n", subcommand.name, subcommand.summary);
    }
    return text + "\n`spinneret COMMAND --help` lists a command's options.\n";
}

}  // namespace

int run(const std::vector<std::string>& arguments) {
    const std::string name = arguments.empty() ? "" : arguments.front();
    if (name == "--version") {
        std::cout << "spinneret " << version() << '\n';
        return 0;
    }
    if (name == "--help" || name == "-h" || name == "help") {
        std::cout << usage();
        return 0;
    }
    const auto* task = std::ranges::find(kTasks, name, &Subcommand::name);
    const auto* subcommand =
        task != kTasks.end() ? task : std::ranges::find(kSubcommands, name, &Subcommand::name);
    if (subcommand == kSubcommands.end()) {
        std::cerr << (name.empty()
                          ? ""
                          : fmt::format("error: there is no command {}.\n\n", text::quote(name)))
                  << usage();
        return kMisuse;
    }
    try {
        Arguments rest("spinneret " + name, std::string(subcommand->summary),
                       {arguments.begin() + 1, arguments.end()});
        subcommand->run(rest);
        return 0;
    } catch (const HelpRequested& help) {
        std::cout << help.what();
        return 0;
    } catch (const UsageError& error) {
        std::cerr << fmt::format("error: {}\nSee `spinneret {} --help`.\n",
                                 text::printable(error.what()), name);
        return kMisuse;
    } catch (const std::exception& error) {
        std::cerr << "error: " << text::printable(error.what()) << '\n';
        return kFailure;
    }
}

}  // namespace spinneret::cli
