#include "core/slicer/planar/other_slicer_scripts.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"

namespace spinneret::slicer {
namespace {

/// In mm.
constexpr double kEndLift = 10;

/// Other slicers trust the start code to leave their modes as they were, and PrusaSlicer leaves the
/// heating to any that names a heater.
std::string endingInKnownState(std::string start, const Options& options) {
    const std::string lower = text::toLower(start);
    const auto isNamed = [&](const char* code) {
        return text::contains(lower, code);
    };
    if (std::ranges::any_of(std::array{"m104", "m109", "m140", "m190"}, isNamed)) {
        start +=
            fmt::format("\nM140 S{0:g}\nM104 S{1:g}\nM190 S{0:g}\nM109 S{1:g}",
                        options.machine({0}).bedTemp, options.settings.number("nozzle_0_temp"));
    }
    return start + "\nG21\nG90\nM82";
}

}  // namespace

toolpath::Scripts scriptsForOtherSlicer(const Scene& scene, const Options& options,
                                        const toolpath::Scripts& scripts) {
    toolpath::Scripts code = withScriptsOf(options.settings, scripts);
    code.start = endingInKnownState(code.start.value_or("G28"), options);
    code.end = code.end.value_or(fmt::format(
        "G90\nG0 Z{:g} F{:g}",
        std::max(std::min(scene.bounds.max.z + kEndLift, options.bed.size.z), scene.bounds.max.z),
        60 * options.settings.number("travel_rate_z")));
    return code;
}

}  // namespace spinneret::slicer
