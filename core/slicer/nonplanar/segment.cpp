#include "core/slicer/nonplanar/segment.h"

#include <fmt/core.h>

#include <set>

#include "core/base/parallel.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/place.h"
#include "core/text/strings.h"

namespace spinneret::nonplanar {
namespace {

using polygon::kPerMm;
using slicer::Polygons;
using slicer::Slab;

constexpr double kFinestSurvey = 0.2;
constexpr double kMostSurveyed = 400;
/// In micrometres. Rounding leaves slivers between regions that meet.
constexpr double kHalfSliver = 25;

/// A ring that goes round the axis becomes a long one that closes far below, as do all its like.
Polygons unrolled(const slicer::Section& section, double period) {
    constexpr int kTurnsAside = 3;
    constexpr std::int32_t kFar = 500'000'000;
    const auto turn = static_cast<std::int32_t>(std::lround(period * kPerMm));
    Polygons rings;
    for (int copy = -kTurnsAside; copy <= kTurnsAside; ++copy) {
        append(rings, polygon::moved(section.rings, {copy * turn, 0}));
    }
    for (const slicer::Line& winding : section.winding) {
        const std::int32_t step = winding.back().x - winding.front().x;
        slicer::Ring& ring = rings.emplace_back();
        for (int copy = -kTurnsAside; copy <= kTurnsAside; ++copy) {
            const slicer::Line part = polygon::moved({winding}, {copy * step, 0}).front();
            ring.insert(ring.end(), part.begin(), part.end());
        }
        ring.insert(ring.end(), {{ring.back().x, -kFar}, {ring.front().x, -kFar}});
    }
    const slicer::Bounds once{{-turn / 2.0, -kFar / 2.0}, {turn / 2.0, kFar / 2.0}};
    return intersect(slicer::solidOf(rings), {once.ring()});
}

/// Level slabs through the scene, with one between any two heights that the plan names.
std::vector<Slab> surveySlabs(const Plan& plan, double height) {
    const double step = std::max(kFinestSurvey, height / kMostSurveyed);
    std::set<double> bounds{0, height};
    for (int count = 1; count * step < height; ++count) {
        bounds.insert(count * step);
    }
    for (const Plan::Entry& each : plan.steps) {
        for (const Region::HalfSpace& half : each.region.halfSpaces) {
            bounds.insert(std::clamp(half.point.z, 0.0, height));
        }
    }
    std::vector<Slab> slabs;
    for (auto top = std::next(bounds.begin()); top != bounds.end(); ++top) {
        if (*top - *std::prev(top) > 0.01) {
            slabs.push_back({*std::prev(top), *top});
        }
    }
    return slabs;
}

/// The first place where there is more than a sliver of the outlines.
std::optional<Vec3> findBody(const std::vector<Polygons>& outlines,
                             const std::vector<Slab>& slabs) {
    for (std::size_t index = 0; index < slabs.size(); ++index) {
        if (const Polygons body = offset(outlines[index], -kHalfSliver); !body.empty()) {
            const Vec2 corner = body.front().front() * (1 / kPerMm);
            return Vec3{corner.x, corner.y, slabs[index].bottom};
        }
    }
    return std::nullopt;
}

Box boxRound(const std::vector<Polygons>& outlines, const std::vector<Slab>& slabs) {
    Box box;
    for (std::size_t index = 0; index < slabs.size(); ++index) {
        if (const Polygons body = offset(outlines[index], -kHalfSliver); !body.empty()) {
            const slicer::Bounds bounds = boundsOf(body).grown(kHalfSliver);
            box.include({bounds.min.x / kPerMm, bounds.min.y / kPerMm, slabs[index].bottom});
            box.include({bounds.max.x / kPerMm, bounds.max.y / kPerMm, slabs[index].top});
        }
    }
    return box;
}

/// Shares the model out among the segments, and gives each its space.
void shareOut(std::vector<Segment>& segments, const mesh::Mesh& model,
              const std::vector<Slab>& slabs) {
    const std::vector<Polygons> whole = outlinesOf(model, slabs);
    std::vector<Polygons> left = whole;
    for (Segment& segment : segments) {
        std::vector<Polygons> own = segment.isRest ? left : whole;
        for (const mesh::Mesh& solid : segment.solids) {
            const std::vector<Polygons> within = outlinesOf(solid, slabs);
            forEachInParallel(slabs.size(), [&](std::size_t index) {
                own[index] = intersect(own[index], within[index]);
            });
        }
        std::vector<Polygons> takenTwice(slabs.size());
        forEachInParallel(slabs.size(), [&](std::size_t index) {
            takenTwice[index] = subtract(own[index], left[index]);
            left[index] = subtract(left[index], own[index]);
        });
        if (const auto place = findBody(takenTwice, slabs)) {
            throw PlacedError(segment.title + " overlaps an earlier one", *place,
                              R"(Move its bounds, or give it "rest": true.)");
        }
        segment.space = boxRound(own, slabs);
        if (segment.space.empty()) {
            throw InputError(segment.title +
                             " holds nothing of the model. Its region must be in the model's own "
                             "coordinates, and not be taken by an earlier segment.");
        }
    }
    if (const auto place = findBody(left, slabs)) {
        throw PlacedError("The segments leave a gap", *place,
                          "Move their bounds, or add a last one with no region.");
    }
}

}  // namespace

std::vector<Polygons> outlinesOf(const mesh::Mesh& mesh, const std::vector<Slab>& slabs,
                                 double period) {
    std::vector<slicer::Section> sections(slabs.size());
    slicer::cutMesh(mesh, slabs, sections, {period});
    std::vector<Polygons> outlines(slabs.size());
    forEachInParallel(slabs.size(), [&](std::size_t index) {
        outlines[index] =
            period > 0 ? unrolled(sections[index], period) : slicer::solidOf(sections[index].rings);
    });
    return outlines;
}

std::vector<Segment> makeSegments(const Plan& plan, const mesh::Mesh& model,
                                  const slicer::Scene& scene, int axes) {
    std::vector<Segment> segments;
    const auto titled = [](const std::string& title, const auto& work) {
        try {
            work();
        } catch (const PlacedError&) {
            throw;
        } catch (const InputError&) {
            if (title.empty()) {
                throw;
            }
            rethrowWithPlace(title);
        }
    };
    for (const Plan::Entry& step : plan.steps) {
        titled(step.title, [&] {
            segments.push_back({step.title, slicer::Options(step.settings),
                                step.region.solidsIn(scene), step.region.isRest, scene.bounds});
        });
    }
    if (segments.size() > 1 || !segments.front().solids.empty()) {
        shareOut(segments, model, surveySlabs(plan, scene.bounds.max.z));
    }
    for (Segment& segment : segments) {
        titled(segment.title, [&] {
            segment.geometry = makeGeometry(segment.options.settings, scene, segment.space, axes);
        });
        if (const auto lowest = segment.geometry->traits().lowest;
            lowest > segment.space.min.z + kFinestSurvey) {
            throw PlacedError(
                segment.say("Spherical layers would start in mid-air, and be printed from below, "
                            "under their centre"),
                segment.geometry->inverse({}), "Lower center, or give that part another segment.");
        }
    }
    return segments;
}

}  // namespace spinneret::nonplanar
