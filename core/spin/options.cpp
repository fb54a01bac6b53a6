#include "core/spin/options.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/toolpath/toolpath.h"

namespace spinneret::spin {
namespace {

std::vector<Step> readSteps(const settings::Settings& settings) {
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
    std::vector<Step> steps{{-1, 0, settings.number("printSpeed")}};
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
      steps(readSteps(settings)) {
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
    if (layerHeight < kThinnestBead) {
        warnings.push_back(fmt::format(
            "layerHeight is under {0:g} mm, but the wall gets the plastic for {0:g} mm turns. "
            "Lower extrusionFactor to make up for it.",
            kThinnestBead));
    }
}

const Step& Options::stepAt(double z) const {
    return *std::prev(std::ranges::upper_bound(steps, z, {}, &Step::fromZ));
}

}  // namespace spinneret::spin
