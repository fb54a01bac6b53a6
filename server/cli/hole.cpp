#include "core/generators/hole/hole.h"

#include <fmt/core.h>

#include <iostream>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/cli/generating.h"
#include "server/cli/subcommands.h"

namespace spinneret::cli {
namespace {

void printHole(const settings::Settings& settings, bool asJson) {
    const double track = hole::trackWidthOf(settings);
    const double wanted = hole::wantedDiameterOf(settings);
    const Polyhole hole = polyholeFor(wanted, settings.number("tolerance"), track);
    const std::string diameter = text::formatDecimal(hole.diameter, 4);
    if (asJson) {
        std::cout << fmt::format(R"({{"sides":{},"diameter":{},"trackWidth":{}}})", hole.sides,
                                 diameter, text::formatDecimal(track, 5))
                  << '\n';
    } else {
        std::cout << fmt::format(
            "For a hole of {:g} mm, draw {} sides, {} mm across the corners. Tracks are {} mm "
            "wide.\n",
            wanted, hole.sides, diameter, text::formatDecimal(track, 5));
    }
}

}  // namespace

void runHole(Arguments& arguments) {
    Generating job;
    std::string size;
    std::string fit;
    bool asJson = false;
    bool gauge = false;
    bool squares = false;
    arguments.option("size", size, "A diameter in mm, or a metric screw such as M3");
    arguments.option("--fit", fit, "For a screw: tap, tap-fine, close, medium or coarse");
    arguments.flag("--json", asJson, "Give the figures as JSON");
    arguments.flag("--gauge", gauge, "A test plate for drill bits from 1 to 10 mm");
    arguments.flag("--squares", squares, "A test plate with five 6 mm square holes");
    job.declare(arguments, "A model if it ends in .stl or .scad, and else G-code");
    arguments.parse();

    if (gauge && squares) {
        throw UsageError("give either --gauge or --squares");
    }
    const bool isScrew = !size.empty() && text::toUpper(size.front()) == 'M';
    std::vector<settings::Entry> given;
    if (!size.empty()) {
        given.push_back({"", "screw", isScrew ? size : "none", "The size"});
    }
    if (!size.empty() && !isScrew) {
        given.push_back({"", "diameter", size, "The size"});
    }
    if (!fit.empty()) {
        given.push_back({"", "fit", fit, "--fit"});
    }
    if (gauge || squares) {
        given.push_back({"", "part", gauge ? "gauge" : "squares", "The plate"});
    }
    settings::Settings settings = job.loadSettings("hole");
    Warnings none;
    settings.apply(given, none);

    const bool single = settings.choice("part") == "hole";
    if (!fit.empty() && settings.choice("screw") == "none") {
        throw UsageError("--fit goes with a screw, such as M3");
    }
    if (!single && (job.output.empty() || !size.empty())) {
        throw UsageError(
            "a plate takes no size, and needs -o with a name that ends in .stl, .scad or .gcode");
    }
    if (!job.output.empty()) {
        writePlan(job.plan("hole", settings), job.output);
    }
    if (single && job.output != "-") {
        printHole(settings, asJson);
    }
}

}  // namespace spinneret::cli
