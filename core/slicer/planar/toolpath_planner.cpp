#include "core/slicer/planar/toolpath_planner.h"

#include <fmt/core.h>

#include <set>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/slicer/planar/combing.h"
#include "core/slicer/planar/layer_parts.h"
#include "core/slicer/planar/path_order.h"
#include "core/slicer/planar/speed_and_cooling.h"
#include "core/text/numbers.h"

namespace spinneret::slicer {
namespace {

using toolpath::ExtrusionRole;
using toolpath::Path;

constexpr std::size_t kLayersInBatch = 24;

/// By LineType.
constexpr std::array kRolesOfFeatures{ExtrusionRole::ExternalPerimeter,
                                      ExtrusionRole::Perimeter,
                                      ExtrusionRole::Gap,
                                      ExtrusionRole::Skin,
                                      ExtrusionRole::Skin,
                                      ExtrusionRole::Bridge,
                                      ExtrusionRole::Infill,
                                      ExtrusionRole::Support,
                                      ExtrusionRole::Skirt,
                                      ExtrusionRole::Brim,
                                      ExtrusionRole::Raft,
                                      ExtrusionRole::Tower};

/// A layer of the raft or the model, ready to be put in order.
struct Level {
    /// On the printer.
    Slab slab;
    /// Counted from the model's first, which those of the raft count as too.
    std::size_t layer = 0;
    bool isFirst = false;
    std::vector<LayerPart> layerParts;
    Comb comb;
};

/// Turns level after level into paths. This is the one stage that cannot work on several at once.
class Tracer {
public:
    Tracer(const Scene& scene, const Options& options, const Adhesion& adhesion,
           toolpath::PathSink& sink)
        : options_(options),
          adhesion_(adhesion),
          sink_(sink),
          centre_(options.bed.centre + scene.offCentre),
          order_(options),
          tool_(adhesion.tools().front()) {
        for (const mesh::Model& model : scene.models) {
            if (scene.models.size() > 1) {
                const Box box = model.bounds();
                const Bounds bounds{Vec2{box.min.x, box.min.y} * kPerMm,
                                    Vec2{box.max.x, box.max.y} * kPerMm};
                objects_.emplace_back(fmt::format("{} {}", objects_.size() + 1, model.name),
                                      bounds.grown(options.length("model_spacing") / 2));
            }
        }
    }

    void add(Level level) {
        std::map<std::size_t, std::vector<const LayerPart*>> byTool;
        for (const LayerPart& layerPart : level.layerParts) {
            byTool[layerPart.tool].push_back(&layerPart);
        }
        order_.startLayer(below_.outline());
        const double height = level.slab.height();
        const std::size_t changes = byTool.size() - byTool.count(tool_);
        ExtrusionLines extrusionLines;
        order_.addAsGiven(adhesion_.rings(number_, height), extrusionLines);
        order_.addLayerParts(byTool[tool_], extrusionLines);
        // With no change of tool, the tower must still rise.
        order_.addAsGiven(
            changes == 0 ? adhesion_.tower(number_, towerHeight(level), 0, 1) : ExtrusionLines(),
            extrusionLines);
        std::vector<Path> paths;
        addPaths(extrusionLines, level, paths);

        byTool.erase(tool_);
        std::size_t change = 0;
        for (const auto& [tool, layerParts] : byTool) {
            tool_ = tool;
            extrusionLines.clear();
            order_.addAsGiven(adhesion_.tower(number_, towerHeight(level), change++, changes),
                              extrusionLines);
            order_.addLayerParts(layerParts, extrusionLines);
            addPaths(extrusionLines, level, paths);
        }
        cool(paths, level.layer, options_);
        for (const Path& path : paths) {
            sink_.add(path);
        }
        noteGap(level);
        below_ = std::move(level.comb);
        lastTop_ = level.slab.top;
        ++number_;
    }

    void warnOfOmissions(Warnings& warnings) const {
        if (gapAt_) {
            warnings.push_back(
                fmt::format("Nothing of the model is printed at z = {:g}, where it is too thin or "
                            "has a gap. What is above will not hold.",
                            *gapAt_));
        }
        for (const auto& [name, bounds] : objects_) {
            if (!printedObjects_.contains(name)) {
                warnings.push_back(
                    fmt::format("The model {} is too thin everywhere, and is left out.", name));
            }
        }
    }

private:
    /// A gap counts once something is printed above it.
    void noteGap(const Level& level) {
        if (level.layerParts.empty() && !emptyAt_ && moves_ > 0) {
            emptyAt_ = level.slab.top;
        } else if (!level.layerParts.empty()) {
            gapAt_ = emptyAt_;
        }
    }

    /// The tower has no gap where the raft has one.
    double towerHeight(const Level& level) const {
        return level.slab.top - lastTop_;
    }

    Vec3 onBed(const Vec2& point, const Level& level) const {
        return {centre_.x + point.x / kPerMm, centre_.y + point.y / kPerMm, level.slab.top};
    }

    std::string_view objectOf(const ExtrusionLine& extrusionLine) const {
        const Vec2 start = extrusionLine.points.front();
        const auto found = std::ranges::find_if(objects_, [&](const auto& object) {
            return object.second.meets({start, start});
        });
        return found == objects_.end() || extrusionLine.feature >= LineType::Skirt
                   ? std::string_view()
                   : found->first;
    }

    /// Whether the bead that ends at this point has less than a quarter of its width held up.
    bool hangs(const ExtrusionLine& extrusionLine, std::size_t point, const Level& level) const {
        if (level.isFirst || extrusionLine.feature > LineType::Perimeter) {
            return extrusionLine.feature == LineType::Bridge;
        }
        const Vec2 middle = (extrusionLine.points[point - 1] + extrusionLine.points[point]) * 0.5;
        return !below_.outline().contains(middle) &&
               !below_.outline().nearest(middle, extrusionLine.pitch / 4);
    }

    void addPaths(const ExtrusionLines& extrusionLines, const Level& level,
                  std::vector<Path>& paths) {
        for (const ExtrusionLine& extrusionLine : extrusionLines) {
            Path& path = paths.emplace_back(
                Path{kRolesOfFeatures.at(static_cast<std::size_t>(extrusionLine.feature)),
                     static_cast<int>(number_), onBed(extrusionLine.points.front(), level)});
            path.tool = tool_;
            path.object = objectOf(extrusionLine);
            printedObjects_.insert(path.object);
            const auto way = level.comb.findWay(nozzle_, extrusionLine.points.front());
            path.approach = way ? toolpath::Approach::Plain : toolpath::Approach::Retracted;
            for (const Vec2& point : way.value_or(std::vector<Vec2>())) {
                path.via.push_back(onBed(rounded(point), level));
            }
            const double height =
                extrusionLine.feature == LineType::Tower ? towerHeight(level) : level.slab.height();
            const double mmPerMinute = 60 * speedOf(extrusionLine, tool_, level.isFirst, options_);
            path.extrusions.reserve(extrusionLine.points.size());
            for (std::size_t index = 1; index < extrusionLine.points.size(); ++index) {
                const double pitch = extrusionLine.pitches.empty()
                                         ? extrusionLine.pitch
                                         : extrusionLine.pitches[index - 1];
                path.extrusions.push_back({onBed(extrusionLine.points[index], level),
                                           toolpath::widthForPitch(pitch / kPerMm, height), height,
                                           mmPerMinute});
                if (hangs(extrusionLine, index, level)) {
                    slowOverAir(path.extrusions.back(), options_);
                }
            }
            nozzle_ = extrusionLine.points.back();
            moves_ += extrusionLine.points.size();
            if (moves_ > limits::kGeneratedMoves) {
                throw LimitError(
                    fmt::format("The print needs more moves than the limit of {} million.",
                                limits::kGeneratedMoves / 1'000'000));
            }
        }
    }

    const Options& options_;
    const Adhesion& adhesion_;
    toolpath::PathSink& sink_;
    Vec2 centre_;
    std::vector<std::pair<std::string, Bounds>> objects_;
    std::set<std::string_view> printedObjects_;
    std::optional<double> emptyAt_;
    std::optional<double> gapAt_;
    PathOrder order_;
    Comb below_;
    Vec2 nozzle_;
    std::size_t tool_;
    std::size_t number_ = 0;
    double lastTop_ = 0;
    std::uint64_t moves_ = 0;
};

}  // namespace

ToolpathPlanner::ToolpathPlanner(std::vector<Layer> layers, const Scene& scene,
                                 const Options& options, Warnings& warnings)
    : scene_(scene),
      options_(options),
      layers_(std::move(layers)),
      skinAndSupport_(survey(layers_, options, warnings)),
      adhesion_(layers_, skinAndSupport_, scene, options, warnings) {}

void ToolpathPlanner::requireExtrusion(Warnings& warnings) const {
    const auto isPrinted = [&](std::size_t index) {
        return !makeLayerParts(layers_, skinAndSupport_, index, options_).all.empty();
    };
    std::size_t first = 0;
    while (first < layers_.size() && !isPrinted(first)) {
        ++first;
    }
    if (first == layers_.size()) {
        throw InputError(fmt::format("{} is too thin everywhere for lines of {:g} mm. Scale it up.",
                                     scene_.models.front().name,
                                     options_.tools[options_.defaultTool].lineWidth));
    }
    if (first > 0) {
        warnings.push_back(
            fmt::format("Nothing is printed below z = {}, so the model will not stick to the bed. "
                        "Turn it, or use support.",
                        text::formatDecimal(layers_[first].slab.top)));
    }
}

void ToolpathPlanner::trace(toolpath::PathSink& sink, Warnings& warnings,
                            const Progress& progress) const {
    Tracer tracer(scene_, options_, adhesion_, sink);
    for (std::size_t level = 0; level < adhesion_.raftSlabs().size(); ++level) {
        tracer.add({adhesion_.raftSlabs()[level], 0, level == 0, {adhesion_.raft(level)}});
    }
    const auto makeLevel = [&](std::size_t index) {
        const Layer& layer = layers_[index];
        LayerParts layerParts = makeLayerParts(layers_, skinAndSupport_, index, options_);
        const double width = options_.extrusionOf(options_.defaultTool, layer.slab.height()).width;
        // The edge of a support is a wall too, for a travel.
        Polygons perimeters = offset(skinAndSupport_[index].support, width / 2);
        append(perimeters, layer.outline);
        append(layerParts.hidden, offset(skinAndSupport_[index].support, width / 4));
        return Level{{layer.slab.bottom + adhesion_.lift(), layer.slab.top + adhesion_.lift()},
                     index,
                     index == 0,
                     std::move(layerParts.all),
                     Comb(perimeters, layerParts.hidden, width)};
    };
    // One thread writes a batch out while the others make the next.
    std::vector<Level> made;
    for (std::size_t first = 0; first < layers_.size() || !made.empty(); first += kLayersInBatch) {
        std::vector<Level> next(
            std::min(kLayersInBatch, layers_.size() - std::min(first, layers_.size())));
        forEachInParallel(next.size() + 1, [&](std::size_t task) {
            if (task > 0) {
                next[task - 1] = makeLevel(first + task - 1);
                return;
            }
            for (Level& level : made) {
                tracer.add(std::move(level));
            }
        });
        made = std::move(next);
        progress(std::min(static_cast<double>(first) / static_cast<double>(layers_.size()), 1.0));
    }
    tracer.warnOfOmissions(warnings);
}

}  // namespace spinneret::slicer
