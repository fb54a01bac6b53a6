#include <fmt/core.h>

#include "core/base/parallel.h"
#include "core/slicer/planar/skin_and_support_areas.h"

namespace spinneret::slicer {
namespace {

using polygon::Corners;

/// A slope of just the overhang angle must not get support through rounding and thinning.
constexpr double kSlopeSlack = 25;
constexpr double kSupportTolerance = 30;
/// A thinner pillar would topple.
constexpr double kPillarRadius = 1.2 * kPerMm;
constexpr double kNotableOverhang = 20 * kPerSquareMm;

class SupportPlanner {
public:
    SupportPlanner(const std::vector<Layer>& layers, const Options& options)
        : layers_(layers),
          options_(options),
          width_(options.extrusionOf(options.supportTool, options.layerHeight).width),
          outlines_(layers.size()),
          overhangs_(layers.size()),
          columns_(layers.size()) {
        // A tip starts where it is wide enough to be printed.
        for (std::size_t index = 0; index < layers.size(); ++index) {
            std::ranges::copy_if(
                layers[index].outline, std::back_inserter(outlines_[index]), [&](const Ring& ring) {
                    return areaOf(ring) < 0 || areaOf(ring) > 0.75 * width_ * width_;
                });
        }
        std::vector<Polygons> steep(layers.size());
        forEachInParallel(layers.size() - 1,
                          [&](std::size_t below) { steep[below + 1] = findSteep(below + 1); });
        forEachInParallel(layers.size(), [&](std::size_t index) {
            overhangs_[index] = findOverhang(steep, index);
        });
        if (options.support == SupportKind::External) {
            keepThoseOverTheBed();
        }
        for (std::size_t above = layers.size() - 1; above > 0; --above) {
            columns_[above - 1] =
                thinned(subtract(unite(columns_[above], overhangs_[above]), outlines_[above - 1]),
                        kOutlineTolerance);
        }
    }

    /// The lowest layer with a large overhang that cannot be reached from the bed.
    std::optional<std::size_t> firstUnreached() const {
        return firstUnreached_;
    }

    void plan(std::size_t index, SkinAndSupportAreas& planned) const {
        if (columns_[index].empty()) {
            return;
        }
        const double gap = options_.settings.number("support_gap") - 1e-6;
        const Slab& slab = layers_[index].slab;
        Polygons area =
            subtract(columns_[index],
                     offset(outlines_[index], options_.length("support_outset"), Corners::Round));
        std::size_t above = index + 1;
        for (; above < layers_.size() && layers_[above].slab.bottom < slab.top + gap; ++above) {
            area = subtract(area, outlines_[above]);
        }
        for (std::size_t below = index;
             below > 0 && layers_[below - 1].slab.top > slab.bottom - gap; --below) {
            area = subtract(area, outlines_[below - 1]);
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
    /// What stands out from the layer below, where it does so by more than the angle allows.
    Polygons findSteep(std::size_t index) const {
        const double angle = options_.settings.number("overhang_angle") * kFullTurn / 360;
        const double reach = std::min(layers_[index].slab.height() * std::tan(angle),
                                      options_.bed.size.x + options_.bed.size.y) *
                                 kPerMm +
                             kSlopeSlack;
        const Polygons& outline = outlines_[index];
        const Polygons& below = outlines_[index - 1];
        const Polygons loose =
            outline == below ? Polygons()
                             : thinned(subtract(outline, offset(below, reach)), kOutlineTolerance);
        if (loose.empty()) {
            return {};
        }
        // A little more, so that the strips of a slope join up.
        return offset(intersect(subtract(outline, below), offset(loose, reach)), kSlopeSlack);
    }

    /// A narrow ledge holds itself. A slope is many of them in a row, and does not.
    Polygons findOverhang(const std::vector<Polygons>& steep, std::size_t index) const {
        if (steep[index].empty()) {
            return {};
        }
        const double ledge = options_.length("support_ledge");
        const auto span =
            static_cast<std::size_t>(std::ceil(ledge / kPerMm / layers_[index].slab.height()));
        Polygons slope;
        for (std::size_t near = index - std::min(span, index);
             near < std::min(index + span + 1, steep.size()); ++near) {
            append(slope, steep[near]);
        }
        const Polygons wide = offset(offset(unite(slope), -ledge / 2), ledge / 2 + width_);
        const Polygons far =
            offset(subtract(steep[index], offset(outlines_[index - 1], ledge)), ledge);
        Polygons overhang;
        for (const Polygons& part : splitIslands(
                 offset(intersect(steep[index], unite(wide, far)), width_, Corners::Round))) {
            const bool isTip = perimeterOf(part) < kFullTurn * kPillarRadius;
            append(overhang, offset(part, isTip ? kPillarRadius - width_ : 0, Corners::Round));
        }
        return thinned(unite(overhang), kSupportTolerance);
    }

    void keepThoseOverTheBed() {
        const auto highest =
            std::find_if(overhangs_.rbegin(), overhangs_.rend(),
                         [](const Polygons& overhang) { return !overhang.empty(); });
        Polygons shadow;
        for (std::size_t index = 1; index < static_cast<std::size_t>(overhangs_.rend() - highest);
             ++index) {
            shadow = thinned(unite(shadow, outlines_[index - 1]), kOutlineTolerance);
            const double wanted = areaOf(overhangs_[index]);
            overhangs_[index] = subtract(overhangs_[index], shadow);
            if (!firstUnreached_ && wanted - areaOf(overhangs_[index]) >
                                        kNotableOverhang + width_ * perimeterOf(outlines_[index])) {
                firstUnreached_ = index;
            }
        }
    }

    const std::vector<Layer>& layers_;
    const Options& options_;
    double width_;
    std::vector<Polygons> outlines_;
    std::optional<std::size_t> firstUnreached_;
    std::vector<Polygons> overhangs_;
    /// All that lies under an overhang, down to the bed or the model.
    std::vector<Polygons> columns_;
};

}  // namespace

void planSupport(const std::vector<Layer>& layers, const Options& options,
                 std::vector<SkinAndSupportAreas>& skinAndSupport, Warnings& warnings) {
    const SupportPlanner planner(layers, options);
    if (const auto index = planner.firstUnreached()) {
        warnings.push_back(
            fmt::format("From z = {:g} up, some overhangs have the model under them, and get no "
                        "support. Unless they are bridges, set support_type to Everywhere.",
                        layers[*index].slab.top));
    }
    forEachInParallel(layers.size(),
                      [&](std::size_t index) { planner.plan(index, skinAndSupport[index]); });
}

}  // namespace spinneret::slicer
