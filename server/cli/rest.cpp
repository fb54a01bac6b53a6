#include "server/cli/rest.h"

#include <fmt/core.h>
#include <unistd.h>

#include <iostream>

#include "core/base/limits.h"
#include "core/resin/report.h"
#include "core/settings/table.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/cli/output.h"
#include "server/cli/progress_bar.h"
#include "server/cli/setting_sources.h"
#include "server/cli/subcommands.h"
#include "server/features/resin/files.h"

namespace spinneret::cli {
namespace {

constexpr std::uint32_t kHeatMapSide = 4096;

std::string endingOf(const std::string& output) {
    const std::string extension = text::toLower(fs::path(output).extension().string());
    return extension.substr(extension.empty() ? 0 : 1);
}

/// Each character has the longest rest among its layers.
std::string sparklineOf(const resin::LightOffDelays& delays) {
    constexpr std::array kBars{"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    constexpr std::size_t kMostColumns = 60;
    const std::size_t each = (delays.seconds.size() + kMostColumns - 1) / kMostColumns;
    std::string line;
    for (std::span<const double> left = delays.seconds; !left.empty();
         left = left.subspan(std::min(each, left.size()))) {
        const double share = std::ranges::max(left.first(std::min(each, left.size()))) /
                             std::max(delays.longest, 1e-9);
        line += kBars.at(static_cast<std::size_t>(std::lround(share * (kBars.size() - 1))));
    }
    return line;
}

std::string summaryOf(const resin::LightOffDelays& delays, const resin::Job& job) {
    constexpr std::size_t kMostCupsShown = 5;
    const auto [least, most] = std::ranges::minmax(delays.seconds);
    std::string summary = fmt::format(
        "Layers    {} of {} x {} pixels\nRests     {:.1f} to {:.1f} s, {} in all\n          "
        "{}\nSaved     {}, against {:g} s on every layer\n",
        job.layers.size(), job.width, job.height, least, most, formatDuration(delays.total()),
        sparklineOf(delays), formatDuration(delays.saved()), delays.longest);
    std::vector<resin::Cup> cups = delays.cups;
    std::ranges::stable_sort(cups, std::greater(), &resin::Cup::voxels);
    cups.resize(std::min(cups.size(), kMostCupsShown));
    for (const resin::Cup& cup : cups) {
        summary += fmt::format(
            "Sealed    a cup of {} mm³ in layers {} to {}, which starts at pixel {}, {}\n",
            text::formatDecimal(volumeOf(cup, job)), cup.firstLayer, cup.lastLayer, cup.x, cup.y);
    }
    return summary + (delays.cupCount > cups.size() ? fmt::format("          and {} smaller ones\n",
                                                                  delays.cupCount - cups.size())
                                                    : "");
}

void checkRequest(const RestRequest& request, const resin::Job& job) {
    bool wantsMap = false;
    for (const std::string& output : request.outputs) {
        requireNotOutput(request.path, output);
        std::error_code absent;
        if (endingOf(output) != "png") {
            resin::requireWritable(endingOf(output), job.format);
        } else if (fs::equivalent(request.path, fs::absolute(output).parent_path(), absent)) {
            throw InputError(output + " would lie among the layers. Name another folder.");
        }
        wantsMap = wantsMap || endingOf(output) == "png";
    }
    if (wantsMap != (request.layer >= 0) || request.layer >= std::ssize(job.layers)) {
        throw UsageError(fmt::format("a heat map takes both -o NAME.png and a --layer from 0 to {}",
                                     job.layers.size() - 1));
    }
}

}  // namespace

void reportDelays(resin::Stack& stack, const settings::Settings& rest, const RestRequest& request) {
    checkRequest(request, stack.job());
    std::optional<ProgressBar> bar(std::in_place);
    const auto showing = [&](const char* state) {
        return [&bar, state](double done) {
            if (::isatty(STDERR_FILENO) == 1) {
                bar->show(done, state, "");
            }
        };
    };
    std::string map;
    std::uint32_t peak = 0;
    const auto keepMap = [&](std::size_t, const resin::Heat& heat) {
        map = resin::drawHeat(heat);
        peak = std::ranges::max(heat.cells);
    };
    const auto isAsked = [&](std::size_t layer) {
        return std::cmp_equal(layer, request.layer);
    };
    const resin::LightOffDelays delays =
        computeDelays(stack, rest, {showing("resting"), isAsked, kHeatMapSide, keepMap});
    bool writesJob = false;
    for (const std::string& output : request.outputs) {
        const std::string format = endingOf(output);
        writeOutput(output, [&](ByteSink& sink) {
            if (format == "uvj" || format == "goo") {
                resin::writeWithDelays(stack, request.path, format, delays.seconds, sink,
                                       showing("writing"));
                writesJob = true;
            } else {
                sink.write(format == "png" ? map : resin::reportAs(format, delays, stack.job()));
            }
        });
    }
    bar.reset();
    printWarnings(writesJob ? stack.job().cautions : Warnings());
    if (request.isQuiet) {
        return;
    }
    std::cout << (request.asJson ? toJson(delays, stack.job()) : summaryOf(delays, stack.job()));
    if (!map.empty() && !request.asJson) {
        std::cout << fmt::format("Heat map  layer {}, from blue at 1 to yellow at {}\n",
                                 request.layer, peak);
    }
}

void runRest(Arguments& arguments) {
    RestRequest request;
    SettingSources sources;
    arguments.required("stack", request.path,
                       "A folder or ZIP of PNGs, an SL1, SL1S, UVJ or GOO file, or a model");
    arguments.repeated("-o,--output", request.outputs,
                       "A .uvj or .goo with the waits, a .csv or .json of them, a plot as .svg, or "
                       "a heat map as .png");
    arguments.integer("--layer", request.layer, 0, limits::kResinLayers,
                      "For the heat map, from 0");
    arguments.flag("--json", request.asJson, "Give each layer's resistance and rest as JSON");
    sources.declare(arguments);
    arguments.parse();

    Warnings warnings;
    const settings::Settings rest = sources.load(*settings::findScope("rest"), warnings);
    printWarnings(std::exchange(warnings, {}));
    resin::checkSettings(rest);
    Warnings repeated;
    const auto stack =
        resin::openPath(request.path, request.path, rest,
                        sources.load(*settings::findScope("slice"), repeated), warnings);
    printWarnings(warnings);
    reportDelays(*stack, rest, request);
}

}  // namespace spinneret::cli
