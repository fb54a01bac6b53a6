#include "core/generators/vase/options.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/toolpath/toolpath.h"

namespace spinneret::vase {
namespace {

std::vector<HeightStep> readSteps(const settings::Settings& settings) {
    const auto& starts = settings.list("fanStarts");
    const auto& fans = settings.list("fanSpeeds");
    const auto& speeds = settings.list("printSpeeds");
    if (fans.size() != starts.size() || speeds.size() != starts.size()) {
        throw InputError(fmt::format(
            "fanStarts, fanSpeeds and printSpeeds must have the same length, but have {} ({}), "
            "{} ({}) and {} ({}) values.",
            starts.size(), settings.origin("fanStarts"), fans.size(), settings.origin("fanSpeeds"),
            speeds.size(), settings.origin("printSpeeds")));
    }
    std::vector<HeightStep> steps{{-1, 0, settings.number("printSpeed")}};
    for (std::size_t row = 0; row < starts.size(); ++row) {
        if (starts[row] < steps.back().fromZ) {
            throw InputError(fmt::format("{}: fanStarts must rise, but {:g} follows {:g}.",
                                         settings.origin("fanStarts"), starts[row],
                                         steps.back().fromZ));
        }
        steps.push_back({starts[row], static_cast<int>(std::lround(fans[row])), speeds[row]});
    }
    return steps;
}

void checkWidths(const Options& options, const settings::Settings& settings) {
    if (options.widthHeights.size() != options.lineWidths.size()) {
        throw InputError(
            fmt::format("lineWidths and widthHeights must have the same length, but have {} ({}) "
                        "and {} ({}) values.",
                        options.lineWidths.size(), settings.origin("lineWidths"),
                        options.widthHeights.size(), settings.origin("widthHeights")));
    }
    if (!std::ranges::is_sorted(options.widthHeights)) {
        throw InputError(
            fmt::format("{}: widthHeights must rise.", settings.origin("widthHeights")));
    }
    if (!options.lineWidths.empty() &&
        std::ranges::min(options.lineWidths) < options.layerHeight / 2) {
        throw InputError(
            fmt::format("{}: lineWidths has {:g} mm, which is too narrow for a layer of {:g} mm.",
                        settings.origin("lineWidths"), std::ranges::min(options.lineWidths),
                        options.layerHeight));
    }
}

void readDecoration(Options& options, const settings::Settings& settings, Warnings& warnings) {
    if (settings.number("flutes") > 0 && settings.number("fluteDepth") > 0) {
        options.flutes = static_cast<int>(settings.number("flutes"));
        options.fluteDepth = settings.number("fluteDepth");
    }
    if (settings.number("ripples") > 0 && settings.number("rippleDepth") > 0) {
        options.ripples = static_cast<int>(settings.number("ripples"));
        options.rippleDepth = settings.number("rippleDepth");
    }
    if (options.flutes > 0 || options.sides) {
        options.twist = settings.number("twist");
    } else if (settings.number("twist") != 0) {
        warnings.emplace_back("twist shows only on a vase that has sides or flutes.");
    }
}

}  // namespace

Options::Options(const settings::Settings& settings, Warnings& warnings)
    : bed{settings.number("bedsizeX"), settings.number("bedsizeY"), settings.number("bedsizeZ")},
      layerHeight(settings.number("layerHeight")),
      overhang(
          settings.numberUnlessAutomatic("overhang").value_or(settings.number("nozzleSize") / 2)),
      lineWidth(settings.numberUnlessAutomatic("lineWidth")
                    .value_or(toolpath::naturalWidth(settings.number("nozzleSize"), layerHeight))),
      sides(settings.numberUnlessAutomatic("sides")),
      shells(static_cast<int>(settings.number("shells"))),
      steps(readSteps(settings)),
      widthHeights(settings.list("widthHeights")),
      lineWidths(settings.list("lineWidths")),
      extrusionFactor(settings.number("extrusionFactor")),
      floorLayers(static_cast<int>(settings.number("floorLayers"))),
      brim(settings.number("brim")),
      trueThickness(settings.flag("trueThickness")),
      smooth(settings.flag("smooth")),
      minTurnTime(settings.number("minTurnTime")),
      maxFlow(settings.number("maxFlow")),
      blendSteps(settings.flag("blendSteps")),
      arcs(settings.flag("arcs")) {
    checkWidths(*this, settings);
    readDecoration(*this, settings, warnings);
    if (lineWidth < layerHeight / 2) {
        throw InputError(fmt::format(
            "{}: layerHeight is {:g} mm, which is too tall for a bead {:.3g} mm wide. Lower "
            "layerHeight, or raise nozzleSize or lineWidth.",
            settings.origin("layerHeight"), layerHeight, lineWidth));
    }
    if (layerHeight > settings.number("nozzleSize")) {
        warnings.push_back(fmt::format(
            "layerHeight ({:g} mm) is taller than nozzleSize ({:g} mm), so turns will bond poorly.",
            layerHeight, settings.number("nozzleSize")));
    }
    if (layerHeight < kThinnestExtrusion) {
        warnings.push_back(fmt::format(
            "layerHeight is under {0:g} mm, but the wall gets the plastic for {0:g} mm turns. "
            "Lower extrusionFactor to make up for it.",
            kThinnestExtrusion));
    }
}

double Options::widthAt(double z) const {
    if (lineWidths.empty()) {
        return lineWidth;
    }
    const auto above =
        static_cast<std::size_t>(std::ranges::upper_bound(widthHeights, z) - widthHeights.begin());
    if (above == 0 || above == lineWidths.size()) {
        return above == 0 ? lineWidths.front() : lineWidths.back();
    }
    const double share =
        (z - widthHeights[above - 1]) / (widthHeights[above] - widthHeights[above - 1]);
    return std::lerp(lineWidths[above - 1], lineWidths[above], share);
}

const HeightStep& Options::stepAt(double z) const {
    return *std::prev(std::ranges::upper_bound(steps, z, {}, &HeightStep::fromZ));
}

}  // namespace spinneret::vase
