#include "core/slicer/planar/pieces.h"

#include "core/slicer/planar/centre_lines.h"
#include "core/slicer/planar/hatch.h"
#include "core/slicer/planar/walls.h"

namespace spinneret::slice {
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
    Build build;
    std::optional<Polygons> area;

    Polygons within(const Polygons& shape) const {
        return area ? intersect(shape, *area) : shape;
    }
};

std::vector<Zone> zonesOf(const Polygons& island, const Layer& layer, const Options& options) {
    std::vector<Zone> zones{{options.build, layer.window}};
    for (std::size_t index = 0; index < layer.modified.size(); ++index) {
        const Modifier& modifier = options.modifiers[index];
        if (!modifier.walls && !modifier.pattern && !modifier.density) {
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
Strokes clipRing(const Ring& ring, const Boundary& area, Feature feature, double pitch) {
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
    Strokes strokes;
    for (const auto& part : parts) {
        strokes.push_back({feature, part.points, pitch});
    }
    return strokes;
}

class LayerRouter {
public:
    LayerRouter(const std::vector<Layer>& layers, const std::vector<Surroundings>& surroundings,
                std::size_t index, const Options& options)
        : layer_(layers[index]), surroundings_(surroundings), index_(index), options_(options) {}

    Pieces run() {
        if (layer_.window && layer_.window->empty()) {
            return {};
        }
        addSupport();
        for (const auto& [tool, area] : layer_.byTool) {
            bead_ = options_.beadOf(tool, layer_.slab.height());
            for (const Polygons& island : splitIslands(area)) {
                addIsland(island, tool);
            }
        }
        std::erase_if(pieces_.all, [](const Piece& piece) {
            return piece.walls.empty() && piece.fills.empty();
        });
        return std::move(pieces_);
    }

private:
    void addIsland(const Polygons& island, std::size_t tool) {
        const std::vector<Zone> zones = zonesOf(island, layer_, options_);
        const auto wallsOf = [](const Zone& zone) {
            return zone.build.walls;
        };
        const std::vector<Course> courses =
            layCourses(island, wallsOf(std::ranges::max(zones, {}, wallsOf)), bead_);
        append(pieces_.hidden, courses.front().inside);
        Piece piece{tool};
        Piece infill{options_.infillTool.value_or(tool)};
        if (options_.settings.flag("thin_walls")) {
            addThinWalls(Zone{{}, layer_.window}.within(courses.front().gaps), island, bead_,
                         piece.fills);
        }
        for (std::size_t depth = 0; depth < courses.size(); ++depth) {
            addCourse(courses[depth], depth, zones, piece);
        }
        findNeighbours(piece.walls, bead_.pitch);
        for (const Zone& zone : zones) {
            fill(zone.within(courses[zone.build.walls - 1].inside), zone.build, piece,
                 infill.tool == tool ? piece : infill);
        }
        pieces_.all.push_back(std::move(piece));
        pieces_.all.push_back(std::move(infill));
    }

    void addCourse(const Course& course, std::size_t depth, const std::vector<Zone>& zones,
                   Piece& piece) const {
        const Feature feature = depth == 0 ? Feature::OuterWall : Feature::InnerWall;
        const auto hasIt = [&](const Zone& zone) {
            return zone.build.walls > depth;
        };
        Strokes strokes;
        Polygons gaps = depth == 0 ? Polygons() : course.gaps;
        if (!layer_.window && std::ranges::all_of(zones, hasIt)) {
            addRings(strokes, course.rings, feature, bead_.pitch);
        } else {
            Polygons area;
            for (const Zone& zone : zones) {
                area = hasIt(zone) ? unite(area, *zone.area) : area;
            }
            gaps = intersect(gaps, area);
            const Boundary boundary(area);
            for (const Ring& ring : course.rings) {
                std::ranges::move(clipRing(ring, boundary, feature, bead_.pitch),
                                  std::back_inserter(strokes));
            }
        }
        for (Stroke& stroke : strokes) {
            piece.walls.push_back({std::move(stroke), depth});
        }
        fillGaps(gaps, piece);
    }

    void fillGaps(const Polygons& gaps, Piece& piece) const {
        if (options_.settings.flag("gap_fill")) {
            addGapFill(gaps, bead_.pitch, piece.fills);
        }
    }

    void fill(Polygons area, const Build& build, Piece& piece, Piece& infill) const {
        area = thinned(std::move(area), 2 * kOutlineTolerance);
        fillGaps(takeNarrowParts(area, bead_.pitch), piece);
        if (area.empty()) {
            return;
        }
        const Polygons buried = surroundings_[index_].buried.near(boundsOf(area));
        if (build.density >= kSolidFromDensity || buried.empty()) {
            addSkins(area, piece);
            return;
        }
        const Polygons exposed = subtract(area, buried);
        Polygons sparse = subtract(area, offset(exposed, kSkinAnchor * bead_.pitch));
        if (!exposed.empty()) {
            // A skin takes in the slivers beside it, and so reaches the wall.
            const double rim = kWidestSliver * bead_.pitch / 2;
            const Polygons slivers =
                subtract(sparse, offset(offset(sparse, -rim), rim + kOutlineTolerance));
            sparse = subtract(
                sparse, offset(intersect(slivers, offset(exposed, (kSkinAnchor + kWidestSliver) *
                                                                      bead_.pitch)),
                               2 * kOutlineTolerance));
            addSkins(subtract(area, offset(sparse, kOutlineTolerance)), piece);
        }
        addSparse(sparse, build, infill);
    }

    double overlap() const {
        return std::min(options_.length("infill_overlap"), bead_.pitch);
    }

    Polygons roughAt(std::size_t index, const Polygons& near) const {
        return index < surroundings_.size()
                   ? surroundings_[index].rough.near(boundsOf(near).grown(bead_.width))
                   : Polygons();
    }

    void addSkins(Polygons solid, Piece& piece) const {
        if (solid.empty()) {
            return;
        }
        if (index_ > 0) {
            addBridges(solid, piece);
        }
        for (const Polygons& island : splitIslands(solid)) {
            const bool isTop =
                areaOf(subtract(island, roughAt(index_ + 1, island))) > kSmallestSurface;
            addSolid(island, skinAngle(index_), bead_.pitch, overlap(),
                     isTop ? Feature::Top : Feature::Solid, piece.fills);
        }
    }

    /// Takes them out of `solid`.
    void addBridges(Polygons& solid, Piece& piece) const {
        const Polygons below = roughAt(index_ - 1, solid);
        // A bead spans a narrower slot whichever way it runs.
        const Polygons air = offset(subtract(solid, below), -bead_.width / 2);
        if (areaOf(air) < kSmallestSurface) {
            return;
        }
        const Polygons anchored = offset(air, kBridgeAnchor);
        const Boundary ground(below);
        for (const Polygons& bridge : splitIslands(intersect(solid, anchored))) {
            addSolid(bridge, bridgeAngle(bridge, ground, bead_.pitch), bead_.pitch, overlap(),
                     Feature::Bridge, piece.fills);
        }
        solid = subtract(solid, anchored);
    }

    void addSparse(const Polygons& sparse, const Build& build, Piece& piece) const {
        const double pitch = options_.beadOf(piece.tool, layer_.slab.height()).pitch;
        if (const Polygons reached = offset(sparse, overlap() - pitch / 2);
            !reached.empty() && build.density > 0) {
            const Boundary area(reached);
            addLinked(area, sparseHatching(area, build, pitch, index_, layer_.slab.top),
                      options_.length("infill_link"), Feature::Sparse, pitch, piece.fills);
        }
    }

    /// A ring holds each pillar together, and gives narrow ones a line. The roof lies across the
    /// rest.
    void addSupport() {
        constexpr double kRoofSpacing = 1.5;
        const Surroundings& planned = surroundings_[index_];
        const double pitch = options_.beadOf(options_.supportTool, layer_.slab.height()).pitch;
        const double density = options_.settings.number("support_density") / 100;
        const polygon::RingSet roofs(planned.supportRoof);
        for (const Polygons& pillar : splitIslands(planned.support)) {
            Piece& piece = pieces_.all.emplace_back(Piece{options_.supportTool});
            const auto hatch = [&](const Polygons& shape, double angle, double spacing) {
                if (!shape.empty() && std::isfinite(spacing)) {
                    const Boundary area(shape);
                    Hatching lines;
                    addParallels(area, angle, spacing, 0, lines);
                    addLinked(area, lines, 3 * spacing, Feature::Support, pitch, piece.fills);
                }
            };
            addRings(piece.fills, pillar, Feature::Support, pitch);
            const Polygons inside = offset(pillar, -pitch);
            const Polygons roof = roofs.near(boundsOf(pillar));
            hatch(intersect(inside, roof), std::numbers::pi / 2, kRoofSpacing * pitch);
            hatch(subtract(inside, offset(roof, pitch)), 0, pitch / density);
        }
    }

    const Layer& layer_;
    const std::vector<Surroundings>& surroundings_;
    std::size_t index_;
    const Options& options_;
    BeadSize bead_;
    Pieces pieces_;
};

}  // namespace

Pieces makePieces(const std::vector<Layer>& layers, const std::vector<Surroundings>& surroundings,
                  std::size_t index, const Options& options) {
    return LayerRouter(layers, surroundings, index, options).run();
}

}  // namespace spinneret::slice
