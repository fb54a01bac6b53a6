#include "server/cli/generating.h"

#include "core/text/strings.h"
#include "server/cli/output.h"
#include "server/pipeline/upload.h"

namespace spinneret::cli {

void Generating::declare(Arguments& arguments, const std::string& outputHelp) {
    arguments.option("-s,--start", start, "A file of start code");
    arguments.option("-e,--end", end, "A file of end code");
    arguments.option("-o,--output", output, outputHelp);
    sources.declare(arguments);
}

void Generating::readInput(const char* role, const std::string& path) {
    requireNotOutput(path, output);
    if (!path.empty()) {
        inputs[role] = {path, readWhole(path, pipeline::inputLimit(role))};
    }
}

settings::Settings Generating::loadSettings(std::string_view name) const {
    for (const std::string& config : sources.files) {
        requireNotOutput(config, output);
    }
    // A misspelt setting can be the cause of an error that follows, so it is shown first.
    Warnings warnings;
    settings::Settings settings = sources.load(registry::findGenerator(name).scope(), warnings);
    printWarnings(warnings);
    return settings;
}

registry::GeneratorRun Generating::plan(std::string_view name, settings::Settings settings) {
    readInput("start", start);
    readInput("end", end);
    Warnings warnings;
    const auto purpose =
        modelFormatOf(output).empty() ? registry::Purpose::Print : registry::Purpose::Model;
    registry::GeneratorRun made(registry::findGenerator(name), std::move(settings), inputs,
                                warnings, purpose);
    printWarnings(warnings);
    return made;
}

std::string modelFormatOf(const std::string& output) {
    const std::string extension = text::toLower(fs::path(output).extension().string());
    constexpr std::array kModels{".stl", ".scad",   ".3mf", ".obj", ".amf", ".ply",
                                 ".off", ".step",   ".stp", ".uvj", ".goo", ".sl1",
                                 ".png", ".bgcode", ".ufp", ".vdb"};
    return std::ranges::count(kModels, extension) > 0 ? extension.substr(1) : "";
}

void writePlan(const registry::GeneratorRun& plan, const std::string& output) {
    writeOutput(output, [&](ByteSink& sink) {
        if (const std::string format = modelFormatOf(output); format.empty()) {
            plan.writeGcode(sink);
        } else {
            plan.writeModel(format, sink);
        }
    });
}

}  // namespace spinneret::cli
