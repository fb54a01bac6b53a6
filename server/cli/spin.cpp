#include <iostream>

#include "core/runtime/files.h"
#include "server/cli/generating.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {
namespace {

/// The file that was named, or else Spinner's default one if it is in the current folder.
std::string namedOrDefault(const std::string& named, const char* fallback) {
    std::error_code ignored;
    return named.empty() && fs::exists(fallback, ignored) ? fallback : named;
}

}  // namespace

void runSpin(Arguments& arguments) {
    Generating job;
    std::string profile = "spinner_profile.data";
    bool explain = false;
    arguments.option("-p,--profile", profile, "Points [radius, z] from the bed upward, or an SVG");
    arguments.flag("-d,--debug", explain, "Explain each turn on standard error");
    job.declare(arguments, "The G-code file (else standard output), or a model if it ends in .stl");
    arguments.parse();

    if (const auto config = namedOrDefault("", "spinner_config.json");
        job.sources.files.empty() && !config.empty()) {
        job.sources.files.push_back(config);
    }
    job.start = namedOrDefault(job.start, "spinner_start.gcode");
    job.end = namedOrDefault(job.end, "spinner_end.gcode");
    job.readInput("profile", profile);
    const registry::GeneratorRun plan = job.plan("spin", job.loadSettings("spin"));
    if (explain) {
        plan.shape().explain(std::cerr);
    }
    writePlan(plan, job.output);
}

}  // namespace spinneret::cli
