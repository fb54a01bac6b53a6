#include <fmt/core.h>

#include <iostream>

#include "core/base/error.h"
#include "core/geometry/mesh/stl.h"
#include "core/runtime/files.h"
#include "core/slicer/nonplanar/examples.h"
#include "core/text/strings.h"
#include "server/cli/arguments.h"
#include "server/cli/output.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {

void runExample(Arguments& arguments) {
    std::string name;
    std::string folder;
    arguments.option("name", name, "Without one, they are listed");
    arguments.option("-o,--output", folder,
                     "The folder for NAME.stl and NAME.json (else this one)");
    arguments.parse();

    const auto examples = nonplanar::examples();
    if (name.empty()) {
        for (const nonplanar::Example& example : examples) {
            std::cout << fmt::format("{:<12}{}\n", example.name, example.summary);
        }
        return;
    }
    const auto example =
        std::ranges::find(examples, text::toLower(name), &nonplanar::Example::name);
    if (example == examples.end()) {
        throw InputError(fmt::format("There is no example {}. `spinneret example` lists them.",
                                     text::quote(name)));
    }
    fs::create_directories(folder.empty() ? "." : folder);
    const std::string stem = fs::path(folder) / example->name;
    writeOutput(stem + ".stl", [&](ByteSink& sink) { mesh::writeStl(example->model(), sink); });
    writeOutput(stem + ".json", [&](ByteSink& sink) { sink.write(example->plan); });
    std::cerr << fmt::format("Now: spinneret slice {0}.stl --plan {0}.json -o {0}.gcode\n",
                             text::printable(stem));
}

}  // namespace spinneret::cli
