#include "core/slice/surroundings.h"

#include "core/base/parallel.h"

namespace spinneret::slice {
namespace {

constexpr double kRoughTolerance = 50;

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

}  // namespace

std::vector<Surroundings> survey(const std::vector<Layer>& layers, const Options& options) {
    std::vector<Surroundings> surroundings(layers.size());
    std::vector<Polygons> rough(layers.size());
    forEachInParallel(layers.size(), [&](std::size_t index) {
        rough[index] = thinned(layers[index].outline, kRoughTolerance);
        surroundings[index].rough = polygon::RingSet(rough[index]);
    });
    const std::size_t below = options.count("bottom_layers");
    std::vector<Polygons> buried =
        commonToRuns(std::move(rough), below + 1 + options.count("top_layers"));
    for (std::size_t index = 0; index < buried.size(); ++index) {
        surroundings[index + below].buried = polygon::RingSet(std::move(buried[index]));
    }
    if (options.support != SupportKind::None) {
        planSupport(layers, options, surroundings);
    }
    return surroundings;
}

}  // namespace spinneret::slice
