#include "core/slicer/planar/skin_and_support_areas.h"

#include <fmt/core.h>

#include "core/base/parallel.h"
#include "core/geometry/polygon/boundary.h"

namespace spinneret::slicer {
namespace {

constexpr double kRoughTolerance = 50;
constexpr double kSmallestFloating = 0.2 * kPerSquareMm;

/// For each layer, what it has in common with the next `span` - 1. Runs are doubled, so that the
/// work grows only with the logarithm of `span`.
std::vector<Polygons> commonToRuns(std::vector<Polygons> common, std::size_t span) {
    for (std::size_t length = 1; length < span;) {
        const std::size_t step = std::min(length, span - length);
        std::vector<Polygons> longer(common.size() - std::min(step, common.size()));
        forEachInParallel(longer.size(), [&](std::size_t index) {
            longer[index] =
                thinned(intersect(common[index], common[index + step]), kOutlineTolerance);
        });
        common = std::move(longer);
        length += step;
    }
    return common;
}

/// Names the lowest island that has neither the model nor support under it.
void warnOfFloating(const std::vector<Layer>& layers,
                    const std::vector<SkinAndSupportAreas>& skinAndSupport, const Options& options,
                    Warnings& warnings) {
    const double gap = options.settings.number("support_gap") + 1e-6;
    std::vector<std::optional<Vec2>> floating(layers.size());
    forEachInParallel(layers.size() - 1, [&](std::size_t below) {
        const Slab& slab = layers[below + 1].slab;
        const polygon::Boundary ground(skinAndSupport[below].rough.all());
        for (const Polygons& island : splitIslands(skinAndSupport[below + 1].rough.all())) {
            const Bounds bounds = boundsOf(island);
            if (areaOf(island) < kSmallestFloating ||
                ground.nearest(island.front().front(), kPerMm)) {
                continue;
            }
            Polygons under = skinAndSupport[below].rough.near(bounds);
            for (std::size_t index = below + 1;
                 index-- > 0 &&
                 layers[index].slab.top + layers[index].slab.height() > slab.bottom - gap;) {
                append(under, skinAndSupport[index].support);
            }
            floating[below + 1] =
                intersect(island, under).empty() ? bounds.centre() : floating[below + 1];
        }
    });
    if (const auto found = std::ranges::find_if(floating, &std::optional<Vec2>::has_value);
        found != floating.end()) {
        warnings.push_back(fmt::format(
            "A part starts in mid-air at z = {:g}, {:.0f} mm {} the centre and "
            "{:.0f} mm {} it. Turn the model, or set support_type to Everywhere.",
            layers[static_cast<std::size_t>(found - floating.begin())].slab.top,
            std::abs((*found)->x) / kPerMm, (*found)->x < 0 ? "left of" : "right of",
            std::abs((*found)->y) / kPerMm, (*found)->y < 0 ? "in front of" : "behind"));
    }
}

}  // namespace

std::vector<SkinAndSupportAreas> survey(const std::vector<Layer>& layers, const Options& options,
                                        Warnings& warnings) {
    std::vector<SkinAndSupportAreas> skinAndSupport(layers.size());
    std::vector<Polygons> rough(layers.size());
    forEachInParallel(layers.size(), [&](std::size_t index) {
        rough[index] = thinned(layers[index].outline, kRoughTolerance);
        skinAndSupport[index].rough = polygon::RingSet(rough[index]);
    });
    const std::size_t below = options.count("bottom_layers");
    std::vector<Polygons> buried =
        commonToRuns(std::move(rough), below + 1 + options.count("top_layers"));
    for (std::size_t index = 0; index < buried.size(); ++index) {
        skinAndSupport[index + below].buried = polygon::RingSet(std::move(buried[index]));
    }
    if (options.support != SupportKind::None) {
        planSupport(layers, options, skinAndSupport, warnings);
    }
    warnOfFloating(layers, skinAndSupport, options, warnings);
    return skinAndSupport;
}

}  // namespace spinneret::slicer
