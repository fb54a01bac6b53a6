#include "core/slicer/nonplanar/stack.h"

#include <fmt/core.h>

#include <map>

#include "core/base/parallel.h"
#include "core/geometry/mesh/clip.h"
#include "core/geometry/polygon/boundary.h"
#include "core/slicer/nonplanar/flatten.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/place.h"
#include "core/slicer/planar/hole_compensation.h"

namespace spinneret::nonplanar {
namespace {

using mesh::Mesh;
using polygon::kPerMm;
using slicer::Layer;
using slicer::Polygons;
using slicer::Slab;

/// In mm. Meshes are cut off this far round a segment, and regions twice as far.
constexpr double kMarginRoundSegment = 2;
/// A face that rises less than this, in mm, lies in a layer.
constexpr double kLevelFace = 0.05;
constexpr double kMostStretchInBand = 1.2;

/// The flat meshes that decide what a segment holds.
struct Shapes {
    Mesh model;
    std::vector<Mesh> within;
    /// For each earlier segment, its solids.
    std::vector<std::vector<Mesh>> without;
    std::vector<Mesh> modifiers;
};

Shapes flattenAll(std::span<const Segment> segments, const Mesh& model,
                  const slicer::Scene& scene) {
    const Segment& own = segments.back();
    const settings::Settings& settings = own.options.settings;
    const auto flatOf = [&](const Mesh& mesh, double margin, double passes) {
        Box near = own.space.grown(margin);
        near.min.z = std::max(near.min.z, own.geometry->traits().lowest.value_or(-Box::kFar));
        return flatten(mesh::clipped(mesh, near), *own.geometry, settings.number("curve_tolerance"),
                       static_cast<std::size_t>(passes));
    };
    const auto flatSolidsOf = [&](const Segment& segment) {
        std::vector<Mesh> solids;
        solids.reserve(segment.solids.size());
        for (const Mesh& solid : segment.solids) {
            solids.push_back(flatOf(solid, 2 * kMarginRoundSegment, 0));
        }
        return solids;
    };
    Shapes shapes{
        flatOf(model, kMarginRoundSegment, settings.numberUnlessAutomatic("subdivide").value_or(0)),
        flatSolidsOf(own)};
    for (const Segment& earlier : segments.first(own.isRest ? segments.size() - 1 : 0)) {
        shapes.without.push_back(flatSolidsOf(earlier));
    }
    for (const mesh::Model& modifier : scene.modifiers) {
        shapes.modifiers.push_back(
            flatOf(mesh::joined({&modifier, 1}), 2 * kMarginRoundSegment, 0));
    }
    return shapes;
}

/// Finds where a region's bounds lie in a layer, so that layers can start and end just there.
class Ledges {
public:
    explicit Ledges(const Slab& range) : range_(range) {}

    /// Takes the faces that look up, or down.
    void add(const std::vector<Mesh>& solids, bool up) {
        for (const Mesh& solid : solids) {
            for (const mesh::Triangle& face : solid.triangles) {
                const auto [low, high] =
                    std::minmax({solid.vertices[face[0]].z, solid.vertices[face[1]].z,
                                 solid.vertices[face[2]].z});
                if (high - low < kLevelFace && low > range_.bottom && high < range_.top) {
                    areas_[std::lround((low + high) / 2 * kSteps)] +=
                        solid.normalOf(face).z * (up ? 0.5 : -0.5);
                }
            }
        }
    }

    std::optional<double> largest() const {
        const auto found =
            std::ranges::max_element(areas_, {}, [](const auto& at) { return at.second; });
        return found == areas_.end() || found->second < 1
                   ? std::nullopt
                   : std::optional(static_cast<double>(found->first) / kSteps);
    }

private:
    static constexpr double kSteps = 200;

    Slab range_;
    std::map<std::int64_t, double> areas_;
};

std::vector<Slab> slabsFor(const Shapes& shapes, const Segment& segment) {
    const auto [lowest, highest] = std::ranges::minmax(shapes.model.vertices, {}, &Vec3::z);
    Ledges floors({lowest.z, highest.z});
    Ledges ceilings({lowest.z, highest.z});
    floors.add(shapes.within, false);
    ceilings.add(shapes.within, true);
    for (const std::vector<Mesh>& earlier : shapes.without) {
        floors.add(earlier, true);
    }
    const bool liesOnBed = isLevel(segment.options.settings) && segment.space.min.z == 0;
    const double anchor =
        liesOnBed ? segment.options.firstLayerHeight
                  : floors.largest().value_or(segment.geometry->traits().anchor.value_or(lowest.z));
    double height = segment.options.layerHeight;
    if (const double span = ceilings.largest().value_or(anchor) - anchor; span > 2 * height) {
        height = span / std::round(span / height);
    }
    std::vector<Slab> slabs(liesOnBed ? 1 : 0, Slab{0, anchor});
    for (auto count = liesOnBed ? 0 : std::lround(std::floor((lowest.z - anchor) / height));
         anchor + static_cast<double>(count) * height < highest.z; ++count) {
        const double bottom = anchor + static_cast<double>(count) * height;
        slabs.push_back({bottom, bottom + height});
    }
    return slabs;
}

void keepWithin(std::vector<Polygons>& outlines, const std::vector<Mesh>& solids,
                const std::vector<Slab>& slabs, double period) {
    for (const Mesh& solid : solids) {
        const std::vector<Polygons> within = outlinesOf(solid, slabs, period);
        forEachInParallel(slabs.size(), [&](std::size_t index) {
            outlines[index] = intersect(outlines[index], within[index]);
        });
    }
}

/// Its corners, and a grid of points within it.
std::vector<Vec2> samplesOf(const Polygons& outline) {
    constexpr int kAcross = 24;
    std::vector<Vec2> samples;
    for (const slicer::Ring& ring : outline) {
        samples.insert(samples.end(), ring.begin(), ring.end());
    }
    const polygon::Boundary area(outline);
    const slicer::Bounds& bounds = area.bounds();
    for (int row = 0; row < kAcross && !outline.empty(); ++row) {
        for (int column = 0; column < kAcross; ++column) {
            const Vec2 point{std::lerp(bounds.min.x, bounds.max.x, (column + 0.5) / kAcross),
                             std::lerp(bounds.min.y, bounds.max.y, (row + 0.5) / kAcross)};
            if (area.contains(point)) {
                samples.push_back(point);
            }
        }
    }
    return samples;
}

void requireThickness(const Layer& layer, const Segment& segment) {
    constexpr double kRounding = 0.002;
    const double least = segment.options.settings.number("minLayer");
    const double most = segment.options.settings.number("maxLayer");
    for (const Vec2& point : samplesOf(layer.outline)) {
        const Vec3 flat{point.x / kPerMm, point.y / kPerMm, layer.slab.middle()};
        const double thickness = layer.slab.height() * segment.geometry->frameAt(flat).thickness;
        if (thickness < least - kRounding || thickness > most + kRounding) {
            throw PlacedError(
                segment.say(thickness <= 0
                                ? "The layers fold into each other"
                                : fmt::format("A layer would be {:.3f} mm thick, outside minLayer "
                                              "to maxLayer ({:g} to {:g} mm),",
                                              thickness, least, most)),
                segment.geometry->inverse(flat),
                "Make the change gentler, or change layer_height or those limits.");
        }
    }
}

/// At the band's scale. A period is repeated to both sides, so that no wall forms at its ends.
Polygons inBand(const Polygons& flat, const Vec2& scale, std::int32_t period, double margin) {
    Polygons once = polygon::scaled(flat, scale);
    if (period == 0) {
        return once;
    }
    const int aside = static_cast<int>(std::ceil(margin / period));
    Polygons all;
    for (int copy = -aside; copy <= aside; ++copy) {
        append(all, polygon::moved(once, {copy * period, 0}));
    }
    slicer::Bounds kept = boundsOf(once).grown(margin);
    kept.min.x = -period / 2.0 - margin;
    kept.max.x = period / 2.0 + margin;
    return once.empty() ? once : intersect(slicer::solidOf(all), {kept.ring()});
}

}  // namespace

Stack cutStack(std::span<const Segment> segments, const Mesh& model, const slicer::Scene& scene) {
    const Segment& segment = segments.back();
    const Geometry::Traits& traits = segment.geometry->traits();
    const Shapes shapes = flattenAll(segments, model, scene);
    const std::vector<Slab> slabs = slabsFor(shapes, segment);
    std::vector<Polygons> outlines = outlinesOf(shapes.model, slabs, traits.period);
    keepWithin(outlines, shapes.within, slabs, traits.period);
    for (const std::vector<Mesh>& earlier : shapes.without) {
        std::vector<Polygons> taken = outlines;
        keepWithin(taken, earlier, slabs, traits.period);
        forEachInParallel(slabs.size(), [&](std::size_t index) {
            outlines[index] = subtract(outlines[index], taken[index]);
        });
    }
    std::vector<std::vector<Polygons>> modified;
    modified.reserve(shapes.modifiers.size());
    for (const Mesh& modifier : shapes.modifiers) {
        modified.push_back(outlinesOf(modifier, slabs, traits.period));
    }
    const double tolerance = segment.options.length("curve_tolerance");
    Stack stack(slabs.size());
    forEachInParallel(slabs.size(), [&](std::size_t index) {
        // The ends of a period must stay where they are.
        Layer& layer = stack[index] = {
            slabs[index], thinned(std::move(outlines[index]), traits.period > 0 ? 0 : tolerance)};
        if (traits.isPlane) {
            compensateHoles(layer.outline, segment.options, segment.options.defaultTool,
                            layer.slab.height());
        }
        for (const std::vector<Polygons>& areas : modified) {
            layer.modified.push_back(areas[index]);
        }
        if (traits.changesShape) {
            requireThickness(layer, segment);
        }
    });
    const auto holdsAny = [](const Layer& layer) {
        return !layer.outline.empty();
    };
    stack.erase(std::find_if(stack.rbegin(), stack.rend(), holdsAny).base(), stack.end());
    stack.erase(stack.begin(), std::ranges::find_if(stack, holdsAny));
    return stack;
}

Band takeBand(const Stack& stack, const Segment& segment, std::size_t& next) {
    const slicer::Options& options = segment.options;
    const auto scaleOf = [&](std::size_t index) {
        return segment.geometry->scaleAt(stack[index].slab.middle());
    };
    const std::size_t first = next++;
    while (next < stack.size() && scaleOf(next).x <= kMostStretchInBand * scaleOf(first).x) {
        ++next;
    }
    Band band{(scaleOf(first) + scaleOf(next - 1)) * 0.5};
    // The ends of a period must fall on whole micrometres.
    const double whole = segment.geometry->traits().period * kPerMm;
    const auto period = static_cast<std::int32_t>(2 * std::ceil(whole * band.scale.x / 2));
    band.scale.x = period > 0 ? period / whole : band.scale.x;
    const double margin = 20 * options.extrusionOf(options.defaultTool, options.layerHeight).width;

    const std::size_t from = first - std::min(first, options.count("bottom_layers") + 1);
    const std::size_t to = std::min(stack.size(), next + options.count("top_layers") + 1);
    for (std::size_t index = from; index < to; ++index) {
        Layer& layer = band.layers.emplace_back(
            Layer{stack[index].slab, inBand(stack[index].outline, band.scale, period, margin)});
        layer.byTool[options.defaultTool] = layer.outline;
        for (const Polygons& area : stack[index].modified) {
            layer.modified.push_back(inBand(area, band.scale, period, margin));
        }
        if (index < first || index >= next || layer.outline.empty()) {
            layer.window.emplace();
        } else if (period > 0) {
            const slicer::Bounds all = boundsOf(layer.outline).grown(margin);
            layer.window = {
                slicer::Bounds{{-period / 2.0, all.min.y}, {period / 2.0, all.max.y}}.ring()};
        }
    }
    return band;
}

Vec3 placeOf(const Vec2& point, const Slab& slab, const Geometry& geometry) {
    return geometry.inverse({point.x / kPerMm, point.y / kPerMm, slab.middle()});
}

}  // namespace spinneret::nonplanar
