#include "core/base/parallel.h"
#include "core/slice/surroundings.h"

namespace spinneret::slice {
namespace {

using polygon::Corners;

/// A slope of just the overhang angle must not get support through rounding and thinning.
constexpr double kSlopeSlack = 25;
constexpr double kSupportTolerance = 30;

class SupportPlanner {
public:
    SupportPlanner(const std::vector<Layer>& layers, const Options& options)
        : layers_(layers),
          options_(options),
          width_(options.beadOf(options.supportTool, options.layerHeight).width),
          overhangs_(layers.size()),
          columns_(layers.size()) {
        forEachInParallel(layers.size() - 1, [&](std::size_t below) {
            overhangs_[below + 1] = findOverhang(below + 1);
        });
        if (options.support == SupportKind::External) {
            keepThoseOverTheBed();
        }
        for (std::size_t above = layers.size() - 1; above > 0; --above) {
            columns_[above - 1] = thinned(
                subtract(unite(columns_[above], overhangs_[above]), layers[above - 1].outline),
                kOutlineTolerance);
        }
    }

    void plan(std::size_t index, Surroundings& planned) const {
        if (columns_[index].empty()) {
            return;
        }
        const double gap = options_.settings.number("support_gap") - 1e-6;
        const Slab& slab = layers_[index].slab;
        Polygons area = subtract(
            columns_[index],
            offset(layers_[index].outline, options_.length("support_outset"), Corners::Round));
        std::size_t above = index + 1;
        for (; above < layers_.size() && layers_[above].slab.bottom < slab.top + gap; ++above) {
            area = subtract(area, layers_[above].outline);
        }
        for (std::size_t below = index;
             below > 0 && layers_[below - 1].slab.top > slab.bottom - gap; --below) {
            area = subtract(area, layers_[below - 1].outline);
        }
        // Both are where the nozzle's centre may go.
        planned.support = thinned(offset(area, -width_ / 2), kSupportTolerance);
        Polygons near;
        for (std::size_t roof = above;
             roof < std::min(above + options_.count("support_interface_layers"), layers_.size());
             ++roof) {
            append(near, overhangs_[roof]);
        }
        planned.supportRoof = intersect(planned.support, offset(unite(near), width_));
    }

private:
    Polygons findOverhang(std::size_t index) const {
        const double angle =
            std::min(options_.settings.number("overhang_angle"), 89.0) * kFullTurn / 360;
        const double reach = layers_[index].slab.height() * kPerMm * std::tan(angle) + kSlopeSlack;
        const Polygons& outline = layers_[index].outline;
        if (outline == layers_[index - 1].outline) {
            return {};
        }
        const Polygons held = offset(layers_[index - 1].outline, reach);
        // Grown, so that the strips of a slope join up, and a hanging tip gets a pillar.
        const Polygons loose = thinned(subtract(outline, held), kOutlineTolerance);
        const Polygons grown = offset(loose, std::min(reach, width_) + width_, Corners::Round);
        return thinned(intersect(grown, offset(loose.empty() ? loose : outline, width_)),
                       kSupportTolerance);
    }

    void keepThoseOverTheBed() {
        const auto highest =
            std::find_if(overhangs_.rbegin(), overhangs_.rend(),
                         [](const Polygons& overhang) { return !overhang.empty(); });
        Polygons shadow;
        for (std::size_t index = 1; index < static_cast<std::size_t>(overhangs_.rend() - highest);
             ++index) {
            shadow = thinned(unite(shadow, layers_[index - 1].outline), kOutlineTolerance);
            overhangs_[index] = subtract(overhangs_[index], shadow);
        }
    }

    const std::vector<Layer>& layers_;
    const Options& options_;
    double width_;
    std::vector<Polygons> overhangs_;
    /// All that lies under an overhang, down to the bed or the model.
    std::vector<Polygons> columns_;
};

}  // namespace

void planSupport(const std::vector<Layer>& layers, const Options& options,
                 std::vector<Surroundings>& surroundings) {
    const SupportPlanner planner(layers, options);
    forEachInParallel(layers.size(),
                      [&](std::size_t index) { planner.plan(index, surroundings[index]); });
}

}  // namespace spinneret::slice
