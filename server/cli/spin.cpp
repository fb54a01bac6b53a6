#include <iostream>

#include "core/generator/generator.h"
#include "server/cli/output.h"
#include "server/cli/setting_sources.h"
#include "server/cli/subcommands.h"
#include "server/fleet/upload.h"
#include "server/support/files.h"

namespace spinneret::cli {
namespace {

/// The file that was named, or else Spinner's default one if it is in the current folder.
std::string namedOrDefault(const std::string& named, const char* fallback) {
    std::error_code ignored;
    return named.empty() && fs::exists(fallback, ignored) ? fallback : named;
}

}  // namespace

void runSpin(Arguments& arguments) {
    SettingSources sources;
    std::string profile = "spinner_profile.data";
    std::string start;
    std::string end;
    std::string output;
    bool explain = false;
    arguments.option("-p,--profile", profile, "Points [radius, z], from the bed upward");
    arguments.option("-s,--start", start, "Start code (else spinner_start.gcode, else built-in)");
    arguments.option("-e,--end", end, "End code (else spinner_end.gcode, else built-in)");
    arguments.option("-o,--output", output, "The G-code file (else standard output)");
    arguments.flag("-d,--debug", explain, "Explain each turn on standard error");
    sources.declare(arguments);
    arguments.parse();

    if (const auto config = namedOrDefault("", "spinner_config.json");
        sources.files.empty() && !config.empty()) {
        sources.files.push_back(config);
    }
    generator::Inputs inputs;
    for (const std::string& config : sources.files) {
        requireNotOutput(config, output);
    }
    const auto read = [&](const char* role, const std::string& path) {
        requireNotOutput(path, output);
        if (!path.empty()) {
            inputs[role] = {path, readWhole(path, fleet::inputLimit(role))};
        }
    };
    read("profile", profile);
    read("start", namedOrDefault(start, "spinner_start.gcode"));
    read("end", namedOrDefault(end, "spinner_end.gcode"));

    // A misspelt setting can be the cause of an error that follows, so it is shown first.
    const generator::Generator& spin = generator::findGenerator("spin");
    Warnings warnings;
    settings::Settings settings = sources.load(spin.scope(), warnings);
    printWarnings(std::exchange(warnings, {}));
    const generator::Plan plan(spin, std::move(settings), inputs, warnings);
    printWarnings(warnings);
    if (explain) {
        plan.shape().explain(std::cerr);
    }
    writeOutput(output, [&](ByteSink& sink) { plan.writeGcode(sink); });
}

}  // namespace spinneret::cli
