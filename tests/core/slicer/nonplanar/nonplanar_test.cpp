#include <map>
#include <random>

#include "core/geometry/mesh/clip.h"
#include "core/settings/config.h"
#include "core/settings/table.h"
#include "core/slicer/nonplanar/flatten.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/occupancy_octree.h"
#include "tests/support/checks.h"

using namespace spinneret;

namespace {

const Box kSpace{{-12, -9, 0}, {12, 9, 20}};

constexpr std::array kGeometries{
    "direction = 1,2,0.5",
    "slicing = tilted\nrot_fixed = 35",
    "slicing = conic\ncenter = 3,-2",
    "slicing = conic\nmode = inside\nangle = 20",
    "slicing = cylindrical",
    "slicing = cylindrical\ndirection = 1,1,0\ncenter = 0,0,7",
    "slicing = spherical\ncenter = 1,2",
    "surface = convex 12",
    "surface = concave",
    "surface = wave 2 9",
    "surface = bezier 3 3: 0 2 0, 2 6 1, 0 3 0",
    "surface = nurbs 3 2: -12,-9,0,1 0,-9,6,0.7 12,-9,0,1 -12,9,0,1 0,9,6,0.7 12,9,0,1",
    "surface = top",
    "surface = concave\nsurfaceEnd = wave",
    "path = 0,0,0 0,0,12 10,3,35 10,30,70",
};

std::unique_ptr<nonplanar::Geometry> geometryOf(const char* config) {
    settings::Settings given(*settings::findScope("slice"));
    Warnings warnings;
    given.apply(settings::readConfig({"test", config}), warnings);
    REQUIRE(warnings.empty());
    const mesh::Mesh wedge = mesh::clipped(mesh::meshOf(kSpace), {0, 0, 18}, {0.3, 0, 1});
    return nonplanar::makeGeometry(given, {.models = {{"wedge", {wedge}}}, .bounds = kSpace},
                                   kSpace, 5);
}

Vec3 drawPoint(std::mt19937& random) {
    Vec3 point;
    for (const auto way : kCoordinates) {
        point.*way = std::uniform_real_distribution(kSpace.min.*way, kSpace.max.*way)(random);
    }
    return point;
}

bool isClosed(const mesh::Mesh& mesh) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> balance;
    for (const auto& [a, b, c] : mesh.triangles) {
        for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
            balance[std::minmax(from, to)] += from < to ? 1 : -1;
        }
    }
    return std::ranges::all_of(balance, [](const auto& edge) { return edge.second == 0; });
}

}  // namespace

TEST_CASE("each geometry's inverse undoes its forward map, and its frame fits the map") {
    for (const char* config : kGeometries) {
        INFO(std::string(config));
        const auto geometry = geometryOf(config);
        std::mt19937 random(1);
        int smooth = 0;
        for (int trial = 0; trial < 500; ++trial) {
            const Vec3 point = drawPoint(random);
            const Vec3 flat = geometry->forward(point);
            REQUIRE(distance(geometry->inverse(flat), point) < 1e-6);

            const nonplanar::Frame frame = geometry->frameAt(flat);
            const double rise =
                geometry->forward(point + frame.normal * (frame.thickness * 1e-3)).z - flat.z;
            smooth += std::abs(rise - 1e-3) < 1e-5 && frame.volume > 0 ? 1 : 0;
        }
        // A few points fall on a crease of a surface.
        CHECK(smooth >= 495);
    }
}

TEST_CASE("patches pass through the points that their formulas give") {
    const auto heightAt = [](const char* config, double x) {
        return geometryOf(config)->inverse({x, 0, 0}).z;
    };
    CHECK(heightAt("surface = bezier 3 2: 0 8 0 0 8 0", 6) == doctest::Approx(3).epsilon(0.001));
    // With this weight, the three points make a quarter of a circle round 0, -12.
    const char* arch =
        "surface = nurbs 3 2: -12,-9,0,1 0,-9,12,0.70711 12,-9,0,1 -12,9,0,1 0,9,12,0.70711 "
        "12,9,0,1";
    for (const double x : {0.0, 5.0, -10.0}) {
        CHECK(std::hypot(x, heightAt(arch, x) + 12) ==
              doctest::Approx(std::hypot(12, 12)).epsilon(0.001));
    }
    // A cubic B-spline of five points has 1/4, 1/2 and 1/4 of the inner three at its middle.
    CHECK(heightAt("surface = nurbs 5 2: 0 4 8 0 0 0 4 8 0 0", 0) ==
          doctest::Approx(5).epsilon(0.001));
}

TEST_CASE("a flattened mesh stays closed, and on the model's surface") {
    for (const char* config : {"slicing = conic", "slicing = spherical", "surface = wave 2 9"}) {
        INFO(std::string(config));
        const auto geometry = geometryOf(config);
        const mesh::Mesh flat = nonplanar::flatten(mesh::meshOf(kSpace), *geometry, 0.05);
        CHECK(isClosed(flat));
        for (const auto& [a, b, c] : flat.triangles) {
            const Vec3 middle = geometry->inverse(
                (flat.vertices[a] + flat.vertices[b] + flat.vertices[c]) * (1.0 / 3));
            REQUIRE((kSpace.grown(0.08).contains(middle) && !kSpace.grown(-0.08).contains(middle)));
        }
    }
    CHECK(nonplanar::flatten(mesh::meshOf(kSpace), *geometryOf("direction = 1,0,1"), 0.02, 2)
              .triangles.size() == 12 * 16);
}

TEST_CASE("a clipped mesh is closed, and the two sides add up") {
    std::mt19937 random(2);
    for (int trial = 0; trial < 50; ++trial) {
        const Vec3 point = drawPoint(random);
        const Vec3 normal = drawPoint(random) - point;
        const mesh::Model sides{"",
                                {mesh::clipped(mesh::meshOf(kSpace), point, normal),
                                 mesh::clipped(mesh::meshOf(kSpace), point, normal * -1)}};
        CHECK(std::ranges::all_of(sides.volumes, isClosed));
        CHECK(sides.volume() == doctest::Approx(24 * 18 * 20));
    }
}

TEST_CASE("laid plastic is found as a plain search finds it") {
    constexpr double kBlur = 0.22;
    std::mt19937 random(3);
    nonplanar::OccupancyOctree plastic(kSpace);
    std::vector<Vec3> points;
    while (points.size() < 40) {
        points.push_back(drawPoint(random));
        plastic.add(points.back(), points.back());
    }
    std::array<int, 2> answers{};
    for (int trial = 0; trial < 1000; ++trial) {
        const Vec3 apex = drawPoint(random);
        const Vec3 axis = unit(drawPoint(random) - drawPoint(random));
        double nearest = Box::kFar;
        double outsideCone = Box::kFar;
        for (const Vec3& point : points) {
            const double away = distance(apex, point);
            const double beyond = std::acos(dot(unit(point - apex), axis)) - 0.4;
            nearest = std::min(nearest, away);
            outsideCone = std::min(outsideCone, away * std::sin(std::min(beyond, 1.57)));
        }
        CHECK((plastic.isWithin(nearest + kBlur, apex) &&
               (nearest < kBlur || !plastic.isWithin(nearest - kBlur, apex))));
        if (std::abs(outsideCone) > kBlur) {
            CHECK(plastic.isInCone(apex, axis, 0.4) == (outsideCone < 0));
            ++answers.at(outsideCone < 0 ? 1 : 0);
        }
    }
    CHECK(std::ranges::min(answers) > 100);
}
