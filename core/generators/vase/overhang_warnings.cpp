#include "core/generators/vase/overhang_warnings.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text/numbers.h"

namespace spinneret::vase {
namespace {

constexpr std::size_t kStretchesShown = 8;

std::string describeHeights(const Stretch& stretch) {
    const std::string from = text::formatDecimal(stretch.from.point.z, 2);
    const std::string to = text::formatDecimal(stretch.to.point.z, 2);
    return from == to ? fmt::format("at z = {}", from) : fmt::format("from z = {} to {}", from, to);
}

}  // namespace

std::vector<Stretch> findShallowStretches(const Spiral& spiral, const Options& options) {
    const double shallowRise = std::min(kThinnestExtrusion, 0.9 * options.layerHeight);
    const auto& knots = spiral.knots();
    std::vector<Stretch> stretches;
    for (std::size_t index = 1; index < knots.size(); ++index) {
        const Spiral::Knot& from = knots[index - 1];
        const Spiral::Knot& to = knots[index];
        if (to.point.z - from.point.z >= shallowRise * (to.turn - from.turn)) {
            continue;
        }
        if (!stretches.empty() && stretches.back().to.turn == from.turn) {
            stretches.back().to = to;
        } else {
            stretches.push_back({from, to});
        }
    }
    // A ledge narrower than one step rests on the turn below it.
    std::erase_if(stretches, [](const Stretch& run) { return run.to.turn - run.from.turn < 1; });
    return stretches;
}

void adviseOn(const Profile& profile, const Spiral& spiral, const Options& options,
              Warnings& warnings) {
    const ProfilePoint& first = spiral.knots().front().point;
    if (std::abs(first.radius - profile.front().radius) > options.lineWidth &&
        options.floorLayers == 0) {
        warnings.push_back(fmt::format(
            "The profile is too shallow from z = 0 to {0:g}, inside the first layer. That part is "
            "left out: the wall starts at radius {1} and has no floor.",
            first.z, text::formatDecimal(first.radius, 2)));
    }

    const std::vector<Stretch> stretches = findShallowStretches(spiral, options);
    for (std::size_t index = 0; index < std::min(stretches.size(), kStretchesShown); ++index) {
        warnings.push_back(
            fmt::format("The slope {} is too shallow to print well: turns rise less than {:g} mm "
                        "there, and may sag.",
                        describeHeights(stretches[index]), kThinnestExtrusion));
    }
    if (!stretches.empty() && (options.twist != 0 || options.ripples > 0)) {
        warnings.emplace_back(
            "twist and ripples lower the turns too. Such turns get more plastic than they have "
            "room for, so use less of either.");
    }
    if (stretches.size() > kStretchesShown) {
        warnings.push_back(fmt::format(
            "{} more slopes {} are too shallow as well.", stretches.size() - kStretchesShown,
            describeHeights({stretches[kStretchesShown].from, stretches.back().to})));
    }
}

}  // namespace spinneret::vase
