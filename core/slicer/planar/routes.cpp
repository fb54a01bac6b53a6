#include "core/slicer/planar/routes.h"

#include <fmt/core.h>

#include <set>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/slicer/planar/comb.h"
#include "core/slicer/planar/order.h"
#include "core/slicer/planar/pace.h"
#include "core/slicer/planar/pieces.h"
#include "core/text/numbers.h"

namespace spinneret::slice {
namespace {

using toolpath::Path;
using toolpath::Role;

constexpr std::size_t kLayersInBatch = 24;

/// By Feature.
constexpr std::array kRolesOfFeatures{Role::OuterWall, Role::InnerWall, Role::Gap,    Role::Skin,
                                      Role::Skin,      Role::Bridge,    Role::Infill, Role::Support,
                                      Role::Skirt,     Role::Brim,      Role::Raft,   Role::Tower};

/// A layer of the raft or the model, ready to be put in order.
struct Level {
    /// On the printer.
    Slab slab;
    /// Counted from the model's first, which those of the raft count as too.
    std::size_t layer = 0;
    bool isFirst = false;
    std::vector<Piece> pieces;
    Comb comb;
};

/// Turns level after level into paths. This is the one stage that cannot work on several at once.
class Tracer {
public:
    Tracer(const Scene& scene, const Options& options, const Groundwork& groundwork,
           toolpath::PathSink& sink)
        : options_(options),
          groundwork_(groundwork),
          sink_(sink),
          centre_(options.bed.centre + scene.offCentre),
          order_(options),
          tool_(groundwork.tools().front()) {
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
        std::map<std::size_t, std::vector<const Piece*>> byTool;
        for (const Piece& piece : level.pieces) {
            byTool[piece.tool].push_back(&piece);
        }
        order_.startLayer(below_.outline());
        const double height = level.slab.height();
        const std::size_t changes = byTool.size() - byTool.count(tool_);
        Strokes strokes;
        order_.addAsGiven(groundwork_.rings(number_, height), strokes);
        order_.addPieces(byTool[tool_], strokes);
        // With no change of tool, the tower must still rise.
        order_.addAsGiven(
            changes == 0 ? groundwork_.tower(number_, towerHeight(level), 0, 1) : Strokes(),
            strokes);
        std::vector<Path> paths;
        addPaths(strokes, level, paths);

        byTool.erase(tool_);
        std::size_t change = 0;
        for (const auto& [tool, pieces] : byTool) {
            tool_ = tool;
            strokes.clear();
            order_.addAsGiven(groundwork_.tower(number_, towerHeight(level), change++, changes),
                              strokes);
            order_.addPieces(pieces, strokes);
            addPaths(strokes, level, paths);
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
        if (level.pieces.empty() && !emptyAt_ && moves_ > 0) {
            emptyAt_ = level.slab.top;
        } else if (!level.pieces.empty()) {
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

    std::string_view objectOf(const Stroke& stroke) const {
        const Vec2 start = stroke.points.front();
        const auto found = std::ranges::find_if(objects_, [&](const auto& object) {
            return object.second.meets({start, start});
        });
        return found == objects_.end() || stroke.feature >= Feature::Skirt ? std::string_view()
                                                                           : found->first;
    }

    /// Whether the bead that ends at this point has less than a quarter of its width held up.
    bool hangs(const Stroke& stroke, std::size_t point, const Level& level) const {
        if (level.isFirst || stroke.feature > Feature::InnerWall) {
            return stroke.feature == Feature::Bridge;
        }
        const Vec2 middle = (stroke.points[point - 1] + stroke.points[point]) * 0.5;
        return !below_.outline().contains(middle) &&
               !below_.outline().nearest(middle, stroke.pitch / 4);
    }

    void addPaths(const Strokes& strokes, const Level& level, std::vector<Path>& paths) {
        for (const Stroke& stroke : strokes) {
            Path& path = paths.emplace_back(
                Path{kRolesOfFeatures.at(static_cast<std::size_t>(stroke.feature)),
                     static_cast<int>(number_), onBed(stroke.points.front(), level)});
            path.tool = tool_;
            path.object = objectOf(stroke);
            printedObjects_.insert(path.object);
            const auto way = level.comb.findWay(nozzle_, stroke.points.front());
            path.approach = way ? toolpath::Approach::Plain : toolpath::Approach::Retracted;
            for (const Vec2& point : way.value_or(std::vector<Vec2>())) {
                path.via.push_back(onBed(rounded(point), level));
            }
            const double height =
                stroke.feature == Feature::Tower ? towerHeight(level) : level.slab.height();
            const double mmPerMinute = 60 * speedOf(stroke, tool_, level.isFirst, options_);
            path.beads.reserve(stroke.points.size());
            for (std::size_t index = 1; index < stroke.points.size(); ++index) {
                const double pitch =
                    stroke.pitches.empty() ? stroke.pitch : stroke.pitches[index - 1];
                path.beads.push_back({onBed(stroke.points[index], level),
                                      toolpath::widthForPitch(pitch / kPerMm, height), height,
                                      mmPerMinute});
                if (hangs(stroke, index, level)) {
                    paceOverAir(path.beads.back(), options_);
                }
            }
            nozzle_ = stroke.points.back();
            moves_ += stroke.points.size();
            if (moves_ > limits::kGeneratedMoves) {
                throw LimitError(
                    fmt::format("The print needs more moves than the limit of {} million.",
                                limits::kGeneratedMoves / 1'000'000));
            }
        }
    }

    const Options& options_;
    const Groundwork& groundwork_;
    toolpath::PathSink& sink_;
    Vec2 centre_;
    std::vector<std::pair<std::string, Bounds>> objects_;
    std::set<std::string_view> printedObjects_;
    std::optional<double> emptyAt_;
    std::optional<double> gapAt_;
    Order order_;
    Comb below_;
    Vec2 nozzle_;
    std::size_t tool_;
    std::size_t number_ = 0;
    double lastTop_ = 0;
    std::uint64_t moves_ = 0;
};

}  // namespace

Routes::Routes(std::vector<Layer> layers, const Scene& scene, const Options& options,
               Warnings& warnings)
    : scene_(scene),
      options_(options),
      layers_(std::move(layers)),
      surroundings_(survey(layers_, options, warnings)),
      groundwork_(layers_, surroundings_, scene, options, warnings) {}

void Routes::requirePlastic(Warnings& warnings) const {
    const auto isPrinted = [&](std::size_t index) {
        return !makePieces(layers_, surroundings_, index, options_).all.empty();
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

void Routes::trace(toolpath::PathSink& sink, Warnings& warnings, const Progress& progress) const {
    Tracer tracer(scene_, options_, groundwork_, sink);
    for (std::size_t level = 0; level < groundwork_.raftSlabs().size(); ++level) {
        tracer.add({groundwork_.raftSlabs()[level], 0, level == 0, {groundwork_.raft(level)}});
    }
    const auto makeLevel = [&](std::size_t index) {
        const Layer& layer = layers_[index];
        Pieces pieces = makePieces(layers_, surroundings_, index, options_);
        const double width = options_.beadOf(options_.defaultTool, layer.slab.height()).width;
        // The edge of a support is a wall too, for a travel.
        Polygons walls = offset(surroundings_[index].support, width / 2);
        append(walls, layer.outline);
        append(pieces.hidden, offset(surroundings_[index].support, width / 4));
        return Level{{layer.slab.bottom + groundwork_.lift(), layer.slab.top + groundwork_.lift()},
                     index,
                     index == 0,
                     std::move(pieces.all),
                     Comb(walls, pieces.hidden, width)};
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

}  // namespace spinneret::slice
