#include "core/slicer/planar/layer_parts.h"

#include "core/slicer/planar/gap_fill.h"
#include "core/slicer/planar/infill.h"
#include "core/slicer/planar/perimeters.h"

namespace spinneret::slicer {
namespace {

using polygon::Boundary;

constexpr double kSolidFromDensity = 0.99;
// In pitches: how far a skin reaches under the layers that cover it, and what else it takes in.
constexpr double kSkinAnchor = 2;
constexpr double kWidestSliver = 4;
constexpr double kBridgeAnchor = 2 * kPerMm;
constexpr double kSmallestSurface = 1 * kPerSquareMm;

/// A part of an island that is built in one way. With no area, it is the whole island.
struct Zone {
    RegionSettings build;
    std::optional<Polygons> area;

    Polygons within(const Polygons& shape) const {
        return area ? intersect(shape, *area) : shape;
    }
};

std::vector<Zone> zonesOf(const Polygons& island, const Layer& layer, const Options& options) {
    std::vector<Zone> zones{{options.build, layer.window}};
    for (std::size_t index = 0; index < layer.modified.size(); ++index) {
        const Modifier& modifier = options.modifiers[index];
        if (!modifier.perimeters && !modifier.pattern && !modifier.density) {
            continue;
        }
        std::vector<Zone> divided;
        for (const Zone& zone : zones) {
            Polygons inside = intersect(zone.area.value_or(island), layer.modified[index]);
            Polygons outside = subtract(zone.area.value_or(island), layer.modified[index]);
            if (inside.empty() || outside.empty()) {
                divided.push_back(
                    {inside.empty() ? zone.build : modifier.applyTo(zone.build), zone.area});
            } else {
                divided.push_back({zone.build, std::move(outside)});
                divided.push_back({modifier.applyTo(zone.build), std::move(inside)});
            }
        }
        zones = std::move(divided);
    }
    return zones;
}

/// The parts of `ring` that lie in `area`, so that zones need no wall between them.
ExtrusionLines clipRing(const Ring& ring, const Boundary& area, LineType feature, double pitch) {
    std::vector<Vec2> line(ring.begin(), ring.end());
    line.push_back(line.front());
    Hatching parts;
    area.clip(line, parts);
    if (parts.size() == 1 && !parts.front().first) {
        return {{feature, ring, pitch, true}};
    }
    if (parts.size() > 1 && !parts.front().first) {
        Line& joined = parts.back().points;
        joined.insert(joined.end(), parts.front().points.begin() + 1, parts.front().points.end());
        parts.erase(parts.begin());
    }
    ExtrusionLines extrusionLines;
    for (const auto& part : parts) {
        extrusionLines.push_back({feature, part.points, pitch});
    }
    return extrusionLines;
}

class LayerRouter {
public:
    LayerRouter(const std::vector<Layer>& layers,
                const std::vector<SkinAndSupportAreas>& skinAndSupport, std::size_t index,
                const Options& options)
        : layer_(layers[index]),
          skinAndSupport_(skinAndSupport),
          index_(index),
          options_(options) {}

    LayerParts run() {
        if (layer_.window && layer_.window->empty()) {
            return {};
        }
        addSupport();
        for (const auto& [tool, area] : layer_.byTool) {
            extrusion_ = options_.extrusionOf(tool, layer_.slab.height());
            for (const Polygons& island : splitIslands(area)) {
                addIsland(island, tool);
            }
        }
        std::erase_if(pieces_.all, [](const LayerPart& layerPart) {
            return layerPart.perimeters.empty() && layerPart.fills.empty();
        });
        return std::move(pieces_);
    }

private:
    void addIsland(const Polygons& island, std::size_t tool) {
        const std::vector<Zone> zones = zonesOf(island, layer_, options_);
        const auto wallsOf = [](const Zone& zone) {
            return zone.build.perimeters;
        };
        const std::vector<Inset> courses =
            makeInsets(island, wallsOf(std::ranges::max(zones, {}, wallsOf)), extrusion_);
        append(pieces_.hidden, courses.front().inside);
        LayerPart layerPart{tool};
        LayerPart infill{options_.infillTool.value_or(tool)};
        if (options_.settings.flag("thin_walls")) {
            addThinWalls(Zone{{}, layer_.window}.within(courses.front().gaps), island, extrusion_,
                         layerPart.fills);
        }
        for (std::size_t depth = 0; depth < courses.size(); ++depth) {
            addInset(courses[depth], depth, zones, layerPart);
        }
        findNeighbours(layerPart.perimeters, extrusion_.pitch);
        for (const Zone& zone : zones) {
            fill(zone.within(courses[zone.build.perimeters - 1].inside), zone.build, layerPart,
                 infill.tool == tool ? layerPart : infill);
        }
        pieces_.all.push_back(std::move(layerPart));
        pieces_.all.push_back(std::move(infill));
    }

    void addInset(const Inset& course, std::size_t depth, const std::vector<Zone>& zones,
                  LayerPart& layerPart) const {
        const LineType feature = depth == 0 ? LineType::ExternalPerimeter : LineType::Perimeter;
        const auto hasIt = [&](const Zone& zone) {
            return zone.build.perimeters > depth;
        };
        ExtrusionLines extrusionLines;
        Polygons gaps = depth == 0 ? Polygons() : course.gaps;
        if (!layer_.window && std::ranges::all_of(zones, hasIt)) {
            addRings(extrusionLines, course.rings, feature, extrusion_.pitch);
        } else {
            Polygons area;
            for (const Zone& zone : zones) {
                area = hasIt(zone) ? unite(area, *zone.area) : area;
            }
            gaps = intersect(gaps, area);
            const Boundary boundary(area);
            for (const Ring& ring : course.rings) {
                std::ranges::move(clipRing(ring, boundary, feature, extrusion_.pitch),
                                  std::back_inserter(extrusionLines));
            }
        }
        for (ExtrusionLine& extrusionLine : extrusionLines) {
            layerPart.perimeters.push_back({std::move(extrusionLine), depth});
        }
        fillGaps(gaps, layerPart);
    }

    void fillGaps(const Polygons& gaps, LayerPart& layerPart) const {
        if (options_.settings.flag("gap_fill")) {
            addGapFill(gaps, extrusion_.pitch, layerPart.fills);
        }
    }

    void fill(Polygons area, const RegionSettings& build, LayerPart& layerPart,
              LayerPart& infill) const {
        area = thinned(std::move(area), 2 * kOutlineTolerance);
        fillGaps(takeNarrowParts(area, extrusion_.pitch), layerPart);
        if (area.empty()) {
            return;
        }
        const Polygons buried = skinAndSupport_[index_].buried.near(boundsOf(area));
        if (build.density >= kSolidFromDensity || buried.empty()) {
            addSkins(area, layerPart);
            return;
        }
        const Polygons exposed = subtract(area, buried);
        Polygons sparse = subtract(area, offset(exposed, kSkinAnchor * extrusion_.pitch));
        if (!exposed.empty()) {
            // A skin takes in the slivers beside it, and so reaches the wall.
            const double rim = kWidestSliver * extrusion_.pitch / 2;
            const Polygons slivers =
                subtract(sparse, offset(offset(sparse, -rim), rim + kOutlineTolerance));
            sparse = subtract(
                sparse, offset(intersect(slivers, offset(exposed, (kSkinAnchor + kWidestSliver) *
                                                                      extrusion_.pitch)),
                               2 * kOutlineTolerance));
            addSkins(subtract(area, offset(sparse, kOutlineTolerance)), layerPart);
        }
        addSparse(sparse, build, infill);
    }

    double overlap() const {
        return std::min(options_.length("infill_overlap"), extrusion_.pitch);
    }

    Polygons roughAt(std::size_t index, const Polygons& near) const {
        return index < skinAndSupport_.size()
                   ? skinAndSupport_[index].rough.near(boundsOf(near).grown(extrusion_.width))
                   : Polygons();
    }

    void addSkins(Polygons solid, LayerPart& layerPart) const {
        if (solid.empty()) {
            return;
        }
        if (index_ > 0) {
            addBridges(solid, layerPart);
        }
        for (const Polygons& island : splitIslands(solid)) {
            const bool isTop =
                areaOf(subtract(island, roughAt(index_ + 1, island))) > kSmallestSurface;
            addSolid(island, skinAngle(index_), extrusion_.pitch, overlap(),
                     isTop ? LineType::Top : LineType::Solid, layerPart.fills);
        }
    }

    /// Takes them out of `solid`.
    void addBridges(Polygons& solid, LayerPart& layerPart) const {
        const Polygons below = roughAt(index_ - 1, solid);
        // A bead spans a narrower slot whichever way it runs.
        const Polygons air = offset(subtract(solid, below), -extrusion_.width / 2);
        if (areaOf(air) < kSmallestSurface) {
            return;
        }
        const Polygons anchored = offset(air, kBridgeAnchor);
        const Boundary ground(below);
        for (const Polygons& bridge : splitIslands(intersect(solid, anchored))) {
            addSolid(bridge, bridgeAngle(bridge, ground, extrusion_.pitch), extrusion_.pitch,
                     overlap(), LineType::Bridge, layerPart.fills);
        }
        solid = subtract(solid, anchored);
    }

    void addSparse(const Polygons& sparse, const RegionSettings& build,
                   LayerPart& layerPart) const {
        const double pitch = options_.extrusionOf(layerPart.tool, layer_.slab.height()).pitch;
        if (const Polygons reached = offset(sparse, overlap() - pitch / 2);
            !reached.empty() && build.density > 0) {
            const Boundary area(reached);
            addLinked(area, sparseHatching(area, build, pitch, index_, layer_.slab.top),
                      options_.length("infill_link"), LineType::SparseInfill, pitch,
                      layerPart.fills);
        }
    }

    /// A ring holds each pillar together, and gives narrow ones a line. The roof lies across the
    /// rest.
    void addSupport() {
        constexpr double kRoofSpacing = 1.5;
        const SkinAndSupportAreas& planned = skinAndSupport_[index_];
        const double pitch = options_.extrusionOf(options_.supportTool, layer_.slab.height()).pitch;
        const double density = options_.settings.number("support_density") / 100;
        const polygon::RingSet roofs(planned.supportRoof);
        for (const Polygons& pillar : splitIslands(planned.support)) {
            LayerPart& layerPart = pieces_.all.emplace_back(LayerPart{options_.supportTool});
            const auto hatch = [&](const Polygons& shape, double angle, double spacing) {
                if (!shape.empty() && std::isfinite(spacing)) {
                    const Boundary area(shape);
                    Hatching lines;
                    addParallels(area, angle, spacing, 0, lines);
                    addLinked(area, lines, 3 * spacing, LineType::Support, pitch, layerPart.fills);
                }
            };
            addRings(layerPart.fills, pillar, LineType::Support, pitch);
            const Polygons inside = offset(pillar, -pitch);
            const Polygons roof = roofs.near(boundsOf(pillar));
            hatch(intersect(inside, roof), std::numbers::pi / 2, kRoofSpacing * pitch);
            hatch(subtract(inside, offset(roof, pitch)), 0, pitch / density);
        }
    }

    const Layer& layer_;
    const std::vector<SkinAndSupportAreas>& skinAndSupport_;
    std::size_t index_;
    const Options& options_;
    ExtrusionSize extrusion_;
    LayerParts pieces_;
};

}  // namespace

LayerParts makeLayerParts(const std::vector<Layer>& layers,
                          const std::vector<SkinAndSupportAreas>& skinAndSupport, std::size_t index,
                          const Options& options) {
    return LayerRouter(layers, skinAndSupport, index, options).run();
}

}  // namespace spinneret::slicer
