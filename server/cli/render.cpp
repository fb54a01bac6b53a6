#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <set>

#include "core/base/error.h"
#include "core/render/job_image.h"
#include "core/text/strings.h"
#include "server/cli/job_input.h"
#include "server/cli/output.h"
#include "server/cli/subcommands.h"
#include "server/model/file_names.h"
#include "server/pipeline/upload.h"

namespace spinneret::cli {
namespace {

/// The options that need more than a number read.
struct Written {
    std::string size = "512x512";
    std::string rotation = "30,0,-20";
    std::string colour = "role";
    std::string nozzle;
    std::string complete = "100%";
};

std::optional<render::Colour> readColour(const std::string& written) {
    if (text::toLower(written) == "role") {
        return std::nullopt;
    }
    const auto parts = readNumbers(written, 3, 0, 255,
                                   "--color takes role, or R,G,B from 0 to 255 or from 0 to 1");
    return Vec3{parts[0], parts[1], parts[2]} * (std::ranges::max(parts) > 1 ? 1.0 / 255 : 1);
}

double readShare(std::string written) {
    const std::string takes = "--complete takes 0% to 100%, or 0 to 1";
    if (!written.ends_with('%')) {
        return readNumbers(written, 1, 0, 1, takes).front();
    }
    written.pop_back();
    return readNumbers(written, 1, 0, 100, takes).front() / 100;
}

void readInto(render::View& view, const Written& written) {
    const bool square = written.size.find_first_of("xX,") == std::string::npos;
    const auto sides =
        readNumbers(written.size, square ? 1 : 2, 1, render::kLargestSide,
                    fmt::format("--size takes WxH, each from 1 to {}", render::kLargestSide));
    view.width = static_cast<std::uint32_t>(sides.front());
    view.height = static_cast<std::uint32_t>(sides.back());
    const auto angles = readNumbers(written.rotation, 3, -3600, 3600,
                                    "--rotate takes three angles in degrees, such as 30,0,-20");
    view.rotation = {angles[0], angles[1], angles[2]};
    view.colour = readColour(written.colour);
    view.complete = readShare(written.complete);
    if (!written.nozzle.empty()) {
        view.nozzle = readNozzle(written.nozzle);
    }
}

/// Without -o, each picture goes beside its job. With several jobs, -o names a folder.
std::vector<std::string> outputsFor(const std::vector<std::string>& files,
                                    const std::string& output) {
    const bool intoFolder = fs::is_directory(output);
    if (!output.empty() && !intoFolder) {
        if (files.size() > 1) {
            throw UsageError("with several files, -o must name a folder that exists");
        }
        return {output};
    }
    std::vector<std::string> outputs;
    std::set<std::string> taken;
    for (const fs::path file : files) {
        const fs::path folder = intoFolder ? fs::path(output) : file.parent_path();
        outputs.push_back(folder / (stemOf(file.filename()) + ".png"));
        if (!taken.insert(outputs.back()).second) {
            throw UsageError(
                fmt::format("two of the files would both become {}. Render them apart, with -o",
                            outputs.back()));
        }
    }
    return outputs;
}

void renderFile(const JobInput& input, const std::string& file, const std::string& output,
                const render::View& view) {
    requireNotOutput(file, output);
    if (file == "-" || fs::is_fifo(file)) {
        throw InputError("render reads a job twice, so it needs a file and not a pipe.");
    }
    const analysis::Analysis analysis = input.analyze(file, {});
    const std::string png =
        render::encodePng(render::drawJob(*input.open(file).gcode, analysis, view));
    writeOutput(output, [&](ByteSink& sink) { sink.write(png); });
}

}  // namespace

void runRender(Arguments& arguments) {
    JobInput input;
    render::View view;
    Written written;
    std::vector<std::string> files;
    std::string output;
    arguments.several("files", files, "G-code, .gz, .bgcode, .ufp or .gcode.3mf");
    arguments.option("-o,--output", output, "The PNG file, or a folder (else beside each job)");
    arguments.option("--size", written.size, "Width and height in pixels");
    arguments.option("--rotate", written.rotation,
                     "Degrees about X, Y and Z; 0,0,0 is the front and 90,0,0 the top");
    arguments.number("--dist", view.distance, 0.05, 1000,
                     "The eye's distance; at 1 the part fills the picture");
    arguments.option("--color", written.colour, "R,G,B, or role for a colour to each role");
    arguments.flag("--grid,!--no-grid", view.grid,
                   "Draw the bed, as by default; --grid=0 leaves it out");
    arguments.number("--grid-size", view.gridMm, 0.1, 1000, "The bed's squares, in mm");
    arguments.option("--nozzle", written.nozzle,
                     "Size the beads for this nozzle, in mm (else as the job says)");
    arguments.option("--complete", written.complete,
                     "Draw the print as it stands after this share of its time");
    arguments.flag("--autolevel", view.autolevel,
                   "Put the bed under the lowest plastic, and not at Z 0");
    input.declare(arguments);
    arguments.parse();
    readInto(view, written);

    const std::vector<std::string> outputs = outputsFor(files, output);
    std::size_t failures = 0;
    for (std::size_t index = 0; index < files.size(); ++index) {
        try {
            renderFile(input, files[index], outputs[index], view);
        } catch (const std::exception& error) {
            if (files.size() == 1) {
                throw;
            }
            std::cerr << "error: " << text::printable(error.what()) << '\n';
            ++failures;
        }
    }
    if (failures > 0) {
        throw InputError(fmt::format("{} of {} files got no picture.", failures, files.size()));
    }
}

}  // namespace spinneret::cli
