#include <fmt/core.h>

#include <iostream>

#include "core/gcode/checked_source.h"
#include "core/postprocess/postprocess.h"
#include "core/settings/table.h"
#include "server/cli/job_input.h"
#include "server/cli/output.h"
#include "server/cli/setting_sources.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {

void runWeld(Arguments& arguments) {
    SettingSources sources;
    JobInput input;
    std::string file;
    std::string output;
    arguments.required("file", file, "G-code, .gz, .bgcode, .ufp or .gcode.3mf");
    arguments.option("-o,--output", output, "The G-code file (else standard output)");
    input.declare(arguments);
    sources.declare(arguments);
    arguments.parse();

    Warnings warnings;
    const double tolerance =
        sources.load(*settings::findScope("weld"), warnings).number("tolerance");
    const gcode::KnownRule rule = input.extruderRule();
    requireNotOutput(file, output);
    const containers::OpenedJob job = input.open(file);
    if (!job.note.empty()) {
        warnings.push_back(job.note);
    }
    printWarnings(warnings);
    postprocess::WeldCount count;
    writeOutput(output, [&](ByteSink& sink) {
        gcode::CheckedSource gcode(*job.gcode, file);
        count = postprocess::weld(gcode, sink, tolerance, rule);
    });
    std::cerr << fmt::format("{} moves became {} arcs.\n", count.moves, count.arcs);
}

}  // namespace spinneret::cli
