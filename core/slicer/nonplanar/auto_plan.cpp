#include "core/slicer/nonplanar/auto_plan.h"

#include <fmt/format.h>

#include <numeric>

#include "core/base/parallel.h"
#include "core/geometry/mesh/clip.h"
#include "core/slicer/nonplanar/flatten.h"
#include "core/slicer/nonplanar/geometries.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/stack.h"
#include "core/text/numbers.h"

namespace spinneret::nonplanar {
namespace {

using polygon::kPerMm;
using slicer::Polygons;
using text::formatDecimal;

/// In mm. Overhangs that are further apart in height may get different layers.
constexpr double kStoreyGap = 4;
constexpr std::size_t kMostStoreys = 12;
/// In mm². A smaller overhang is left to itself.
constexpr double kSmallestOverhang = 4;
/// In mm: the thickness of the layers with which a candidate is tried.
constexpr double kTrialLayer = 0.5;
/// In micrometres.
constexpr double kHalfThinnest = 100;
/// An island that starts in mid-air counts as this many mm² of overhang.
constexpr double kCostOfFloating = 200;

/// Overhangs at about one height.
struct Storey {
    Box box;
    double area = 0;
    /// Their corners and middles.
    std::vector<Vec3> points;
};

struct Candidate {
    Slicing slicing = Slicing::Planar;
    /// The centre of cones, or the direction in which tilted layers fall.
    Vec3 where;
    /// In radians. Below 0 for `mode=inside`.
    double slope = 0;

    Vec3 normal() const {
        return where * std::sin(slope) + Vec3{0, 0, std::cos(slope)};
    }

    std::unique_ptr<Geometry> geometry() const {
        return slicing == Slicing::Conic ? makeCones(where, slope) : makePlanes(normal());
    }
};

std::vector<Storey> findStoreys(const mesh::Mesh& model, const slicer::Options& options) {
    // A face at just the limit must not count, however it is rounded.
    const double steepest =
        std::sin(toRadians(std::min(options.settings.number("overhang_angle") + 2, 90.0)));
    std::vector<Storey> faces;
    for (const mesh::Triangle& triangle : model.triangles) {
        const Vec3 normal = model.normalOf(triangle);
        if (-normal.z <= steepest * distance({}, normal)) {
            continue;
        }
        Storey face{.area = -normal.z / 2};
        for (std::size_t corner = 0; corner < 3; ++corner) {
            const Vec3& point = model.vertices[triangle.at(corner)];
            face.box.include(point);
            face.points.insert(
                face.points.end(),
                {point, between(point, model.vertices[triangle.at((corner + 1) % 3)], 0.5)});
        }
        if (face.box.max.z > 2 * options.firstLayerHeight) {
            faces.push_back(std::move(face));
        }
    }
    std::ranges::stable_sort(faces, {}, [](const Storey& face) { return face.box.min.z; });
    std::vector<Storey> storeys;
    for (const Storey& face : faces) {
        if (storeys.empty() || (face.box.min.z > storeys.back().box.max.z + kStoreyGap &&
                                storeys.size() < kMostStoreys)) {
            storeys.emplace_back();
        }
        Storey& storey = storeys.back();
        storey.box.include(face.box.min);
        storey.box.include(face.box.max);
        storey.area += face.area;
        storey.points.insert(storey.points.end(), face.points.begin(), face.points.end());
    }
    std::erase_if(storeys, [](const Storey& storey) { return storey.area < kSmallestOverhang; });
    return storeys;
}

/// The mm² that these layers would lay over air in `part`, which stands at the height `floor`.
double costOf(const Candidate& candidate, const mesh::Mesh& part, double floor) {
    const auto geometry = candidate.geometry();
    const mesh::Mesh flat = flatten(part, *geometry, kTrialLayer / 10);
    const auto [lowest, highest] = std::ranges::minmax(flat.vertices, {}, &Vec3::z);
    std::vector<slicer::Slab> slabs;
    for (int count = 0; lowest.z + count * kTrialLayer < highest.z; ++count) {
        slabs.push_back({lowest.z + count * kTrialLayer, lowest.z + (count + 1) * kTrialLayer});
    }
    std::vector<Polygons> outlines = outlinesOf(flat, slabs);
    // Where the part was cut out of the model, rounding leaves slivers.
    forEachInParallel(slabs.size(), [&](std::size_t index) {
        outlines[index] = offset(offset(outlines[index], -kHalfThinnest), kHalfThinnest);
    });
    // A level overhang moves out by this much from one sloping layer to the next.
    const double stride = 1.3 * kTrialLayer / std::tan(std::max(std::abs(candidate.slope), 0.2));
    const double reach = (candidate.slope == 0 ? 1.1 * kTrialLayer : stride) * kPerMm;
    std::vector<double> costs(slabs.size());
    forEachInParallel(slabs.size(), [&](std::size_t index) {
        const Polygons below = index > 0 ? offset(outlines[index - 1], reach) : Polygons();
        const auto isOnFloor = [&](const polygon::Point& corner) {
            return placeOf(corner, slabs[index], *geometry).z < floor + kTrialLayer;
        };
        for (const Polygons& island : splitIslands(outlines[index])) {
            const bool floats = intersect(island, below).empty();
            for (const Polygons& loose : splitIslands(subtract(island, below))) {
                if (std::ranges::none_of(loose.front(), isOnFloor)) {
                    costs[index] +=
                        areaOf(loose) / polygon::kPerSquareMm + (floats ? kCostOfFloating : 0);
                }
            }
        }
    });
    return std::accumulate(costs.begin(), costs.end(), 0.0);
}

/// The layers so far come first, so that they stay where no others do better.
Candidate chooseFor(const Storey& storey, const mesh::Mesh& model, const Box& bounds,
                    const Candidate& soFar, double slope) {
    Box space = bounds.grown(1);
    space.min.z = std::max(storey.box.min.z - kStoreyGap / 2, 0.0);
    space.max.z = storey.box.max.z + kStoreyGap / 2;
    const mesh::Mesh part = mesh::clipped(model, space);
    const Polygons footing = outlinesOf(model, {{space.min.z, space.min.z + 0.1}}).front();
    const Vec2 stem = footing.empty() ? Vec2{} : boundsOf(footing).centre() * (1 / kPerMm);
    const Vec3 middle = between(storey.box.min, storey.box.max, 0.5);
    const Vec3 aside{middle.x - stem.x, middle.y - stem.y, 0};

    std::vector<Candidate> candidates{{Slicing::Conic, {stem.x, stem.y, 0}, slope},
                                      {Slicing::Conic, {middle.x, middle.y, 0}, -slope}};
    if (levelLength(aside) > 1) {
        candidates.push_back({Slicing::Tilted, unit(aside), slope});
    }
    Candidate best = soFar;
    double least = costOf(soFar, part, space.min.z);
    for (const Candidate& candidate : candidates) {
        if (const double cost = costOf(candidate, part, space.min.z);
            cost < least - kSmallestOverhang) {
            best = candidate;
            least = cost;
        }
    }
    return best;
}

std::string listOf(const Vec3& point) {
    return fmt::format("[{},{},{}]", formatDecimal(point.x), formatDecimal(point.y),
                       formatDecimal(point.z));
}

/// All that lies under the layer at which these layers have to take over.
std::string regionBefore(const Candidate& candidate, const Storey& storey, const Vec3& origin) {
    const auto geometry = candidate.geometry();
    const auto levelOf = [&](const Vec3& point) {
        return geometry->forward(point).z;
    };
    const Vec3 first = std::ranges::min(storey.points, {}, levelOf);
    const Vec3 under = geometry->inverse({0, 0, levelOf(first) - 2 * kTrialLayer}) - origin;
    if (candidate.slicing == Slicing::Conic) {
        return fmt::format(R"("underCone":{{"apex":{},"angle":{}}})", listOf(under),
                           formatDecimal(toDegrees(candidate.slope)));
    }
    return fmt::format(R"("halfSpace":{{"point":{},"toward":{}}})", listOf(under),
                       listOf(candidate.normal() * -1));
}

std::string settingsOf(const Candidate& candidate, const Vec3& origin) {
    const std::string angle = formatDecimal(toDegrees(std::abs(candidate.slope)));
    if (candidate.slicing == Slicing::Conic) {
        return fmt::format(R"("settings":{{"slicing":"conic","mode":"{}","angle":{},"center":{}}})",
                           candidate.slope > 0 ? "outside" : "inside", angle,
                           listOf(candidate.where - origin));
    }
    if (candidate.slicing == Slicing::Tilted) {
        return fmt::format(
            R"("settings":{{"slicing":"tilted","mode":"outside","angle":{},"direction":{}}})",
            angle, listOf(candidate.where));
    }
    return R"("settings":{"slicing":"planar"})";
}

}  // namespace

std::string proposePlan(const slicer::Scene& scene, const slicer::Options& options) {
    const settings::Settings& settings = options.settings;
    const auto axes = settings.numberUnlessAutomatic("axis");
    double slope = toRadians(settings.number("angle"));
    slope = axes == 3 ? std::min(slope, steepestForUprightNozzle(settings)) : slope;
    const mesh::Mesh model = mesh::joined(scene.models);
    std::vector<std::string> segments;
    Candidate soFar;
    bool isBent = false;
    for (const Storey& storey : findStoreys(model, options)) {
        const Candidate best = chooseFor(storey, model, scene.bounds, soFar, slope);
        if (best.slicing == soFar.slicing && best.where == soFar.where &&
            best.slope == soFar.slope) {
            continue;
        }
        // A tilted nozzle that cannot stand up prints no level layers, and nor does a low overhang
        // leave room for any.
        if (isBent || (axes != 4 && storey.box.min.z > kStoreyGap / 2)) {
            segments.push_back(fmt::format(R"({{{},"rest":true,{}}})",
                                           regionBefore(best, storey, scene.origin),
                                           settingsOf(soFar, scene.origin)));
        }
        // A nozzle that leans inward needs this much more clearance than its tilt, to pass the far
        // side.
        constexpr double kToPassFarSide = 20;
        if (!axes && best.slope < 0 &&
            settings.number("clearanceAngle") < settings.number("angle") + kToPassFarSide) {
            slicer::Options upright = options;
            upright.settings.set("axis", 3.0, "plan auto");
            return proposePlan(scene, upright);
        }
        soFar = best;
        isBent = true;
    }
    segments.push_back(fmt::format("{{{}}}", settingsOf(soFar, scene.origin)));
    return isBent
               ? fmt::format(R"({{{}"segments":[{}]}})",
                             axes == 3 ? R"("settings":{"axis":3},)" : "", fmt::join(segments, ","))
               : "";
}

}  // namespace spinneret::nonplanar
