#include "core/slicer/planar/adhesion.h"

#include <fmt/core.h>

#include <set>

#include "core/slicer/planar/infill.h"

namespace spinneret::slicer {
namespace {

using polygon::Corners;

constexpr double kTowerGap = 3 * kPerMm;
constexpr std::size_t kTowerRings = 6;

Polygons withoutHoles(Polygons shape) {
    std::erase_if(shape, [](const Ring& ring) { return areaOf(ring) < 0; });
    return unite(shape);
}

}  // namespace

Adhesion::Adhesion(const std::vector<Layer>& layers,
                   const std::vector<SkinAndSupportAreas>& skinAndSupport, const Scene& scene,
                   const Options& options, Warnings& warnings)
    : options_(options),
      offCentre_(scene.offCentre),
      extrusion_(options.extrusionOf(options.defaultTool, options.firstLayerHeight)),
      skirtLevels_(
          static_cast<std::size_t>(options.settings.numberUnlessAutomatic("skirt_layers")
                                       .value_or(options.adhesion == AdhesionType::None ? 1 : 0))) {
    findTools(layers, skinAndSupport);
    Polygons all;
    Polygons low;
    for (std::size_t index = 0; index < layers.size(); ++index) {
        Polygons hulls{convexHull(layers[index].outline),
                       convexHull(skinAndSupport[index].support)};
        append(all, hulls);
        append(low, index < std::max<std::size_t>(skirtLevels_, 1) ? hulls : Polygons());
    }
    requireRoom(all, "print",
                tools_.size() > 1 ? "Scale it down, or check the nozzles' offsets"
                                  : "Its support reaches too far. Scale it down");

    const Polygons footprint =
        unite(layers.front().outline, offset(skinAndSupport.front().support, extrusion_.width / 2));
    if (options.adhesion == AdhesionType::Raft) {
        planRaft(footprint);
    } else if (options.adhesion == AdhesionType::Brim) {
        planBrim(footprint);
    }
    if (layers.back().slab.top + lift_ > options.bed.size.z + 1e-6) {
        throw InputError(
            fmt::format("The top layer is at z = {:g}, and the printer takes {:g} mm (bed_size_z).",
                        layers.back().slab.top + lift_, options.bed.size.z));
    }
    for (Polygons* shape : {&all, &low}) {
        append(*shape, raft_);
        append(*shape, brim_);
    }
    if (towerLayers_ > 0) {
        planTower(boundsOf(all));
        low.push_back(tower_.ring());
    }
    planSkirt(low, warnings);
}

void Adhesion::findTools(const std::vector<Layer>& layers,
                         const std::vector<SkinAndSupportAreas>& skinAndSupport) {
    std::set<std::size_t> used;
    for (std::size_t index = layers.size(); index-- > 0;) {
        for (const auto& [tool, area] : layers[index].byTool) {
            used.insert(tool);
        }
        if (options_.infillTool && !skinAndSupport[index].buried.all().empty()) {
            used.insert(*options_.infillTool);
        }
        if (!skinAndSupport[index].support.empty() ||
            (index == 0 && options_.adhesion == AdhesionType::Raft)) {
            used.insert(options_.supportTool);
        }
        // The change back to the last tool can fall on the layer above.
        towerLayers_ = towerLayers_ == 0 && used.size() > 1 ? index + 2 : towerLayers_;
    }
    towerLayers_ = options_.length("prime_tower_size") > 0 ? towerLayers_ : 0;
    tools_.assign(used.begin(), used.end());
    std::ranges::stable_partition(tools_,
                                  [&](std::size_t tool) { return tool == options_.defaultTool; });
    std::ranges::for_each(tools_, [&](std::size_t tool) { options_.requireUsable(tool); });
}

bool Adhesion::fits(const Polygons& shape) const {
    for (const auto& [number, tool] : options_.machine(tools_).tools) {
        const Vec2 shift = offCentre_ - Vec2{tool.offset.x, tool.offset.y};
        for (const Ring& ring : shape) {
            if (!std::ranges::all_of(ring, [&](const Point& point) {
                    return options_.bed.holds(point * (1 / kPerMm) + shift);
                })) {
                return false;
            }
        }
    }
    return true;
}

void Adhesion::requireRoom(const Polygons& shape, std::string_view what,
                           std::string_view remedy) const {
    if (!fits(shape)) {
        throw InputError(fmt::format("The {} does not fit the bed, which is {}. {}.", what,
                                     options_.bed.describe(), remedy));
    }
}

void Adhesion::planRaft(const Polygons& footprint) {
    raft_ = offset(withoutHoles(footprint), options_.length("raft_outset"), Corners::Round);
    requireRoom(raft_, "raft", "Make raft_outset smaller");
    // A thick first layer takes up an uneven bed.
    const Options::Tool& tool = options_.tools[options_.supportTool];
    raftSlabs_.push_back(
        {0, std::max(options_.firstLayerHeight, 0.75 * std::min(tool.nozzle, tool.lineWidth))});
    while (raftSlabs_.size() < options_.count("raft_layers")) {
        raftSlabs_.push_back({raftSlabs_.back().top, raftSlabs_.back().top + options_.layerHeight});
    }
    lift_ = raftSlabs_.back().top + options_.settings.number("raft_gap");
}

void Adhesion::planBrim(const Polygons& footprint) {
    const Polygons outer = withoutHoles(footprint);
    for (auto ring = std::lround(options_.length("brim_width") / extrusion_.pitch); ring > 0;
         --ring) {
        // The innermost lies a pitch from the outer wall, as a further wall would.
        append(brim_,
               thinned(offset(outer,
                              static_cast<double>(ring) * extrusion_.pitch - extrusion_.width / 2,
                              Corners::Round),
                       kOutlineTolerance));
    }
    requireRoom(brim_, "brim", "Make brim_width smaller");
}

void Adhesion::planTower(const Bounds& taken) {
    const double half = options_.length("prime_tower_size") / 2;
    const Vec2 reach = (taken.max - taken.min) * 0.5 + Vec2{half + kTowerGap, half + kTowerGap};
    for (const Vec2& side :
         {Vec2{reach.x, 0}, Vec2{0, reach.y}, Vec2{-reach.x, 0}, Vec2{0, -reach.y}}) {
        tower_ = Bounds{taken.centre() + side, taken.centre() + side}.grown(half);
        if (fits({tower_.ring()})) {
            return;
        }
    }
    requireRoom({tower_.ring()}, "prime tower", "Make prime_tower_size smaller, or 0 for none");
}

void Adhesion::planSkirt(const Polygons& within, Warnings& warnings) {
    const double radius = options_.machine(tools_).tools.at(tools_.front()).filamentDiameter / 2;
    const double extrusionArea = extrusion_.pitch / kPerMm * options_.firstLayerHeight;
    const double primed =
        options_.length("prime_length") * std::numbers::pi * radius * radius / extrusionArea;
    const std::size_t lines = skirtLevels_ > 0 ? options_.count("skirt_lines") : 0;
    skirtLevels_ = std::max<std::size_t>(skirtLevels_, primed > 0 ? 1 : 0);
    const Polygons hull{convexHull(within)};
    while (hull.front().size() > 2 && (skirt_.size() < lines || perimeterOf(skirt_) < primed)) {
        const double away = options_.length("skirt_outset") + extrusion_.width +
                            static_cast<double>(skirt_.size()) * extrusion_.pitch;
        const Polygons ring = offset(hull, away, Corners::Round);
        if (ring.empty() || !fits(ring)) {
            warnings.push_back(
                fmt::format("The bed has no room for {}the skirt, so the nozzle may not be primed.",
                            skirt_.empty() ? "" : "all of "));
            break;
        }
        skirt_.insert(skirt_.begin(), ring.front());
    }
}

ExtrusionLines Adhesion::rings(std::size_t level, double height) const {
    ExtrusionLines extrusionLines;
    const double pitch = options_.extrusionOf(options_.defaultTool, height).pitch;
    addRings(extrusionLines, level < skirtLevels_ ? skirt_ : Polygons(), LineType::Skirt, pitch);
    addRings(extrusionLines, level == 0 ? brim_ : Polygons(), LineType::Brim, pitch);
    return extrusionLines;
}

LayerPart Adhesion::raft(std::size_t level) const {
    LayerPart layerPart{options_.supportTool};
    const double pitch = options_.extrusionOf(layerPart.tool, raftSlabs_[level].height()).pitch;
    // Its last layer lies across the model's first.
    const double angle = skinAngle(raftSlabs_.size() - level);
    for (const Polygons& island : splitIslands(raft_)) {
        if (level > 0 || raftSlabs_.size() == 1) {
            addSolid(island, angle, pitch, 0, LineType::Raft, layerPart.fills);
            continue;
        }
        const polygon::Boundary area(island);
        Hatching lines;
        addParallels(area, angle, 3 * pitch, 0, lines);
        addLinked(area, lines, 12 * pitch, LineType::Raft, 1.5 * pitch, layerPart.fills);
    }
    return layerPart;
}

ExtrusionLines Adhesion::tower(std::size_t level, double height, std::size_t part,
                               std::size_t parts) const {
    ExtrusionLines extrusionLines;
    const double pitch = options_.extrusionOf(options_.defaultTool, height).pitch;
    for (std::size_t ring = kTowerRings * part / parts; ring < kTowerRings * (part + 1) / parts;
         ++ring) {
        const Bounds square = tower_.grown(-(static_cast<double>(ring) + 0.5) * extrusion_.pitch);
        if (towerLayers_ > 0 && level < towerLayers_ + raftSlabs_.size() &&
            square.max.x - square.min.x > pitch) {
            extrusionLines.push_back({LineType::Tower, square.ring(), pitch, true});
        }
    }
    return extrusionLines;
}

}  // namespace spinneret::slicer
