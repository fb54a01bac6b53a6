#include "core/geometry/polygon/polygons.h"

#include <numbers>

#include "core/geometry/polygon/boundary.h"
#include "tests/core/shapes.h"

namespace spinneret::polygon {

using test::about;
using test::rectangleRing;
using test::squareFrame;
using test::squareMm;
using test::squareRing;

TEST_CASE("a hole takes from a shape's area, and adds to its perimeter") {
    CHECK(squareMm(squareFrame(10, 4)) == 84);
    CHECK(perimeterOf(squareFrame(10, 4)) == 56'000);
}

TEST_CASE("shapes are united, intersected and subtracted") {
    const Polygons one{rectangleRing(0, 0, 4, 4)};
    const Polygons other{rectangleRing(3, 2, 8, 8)};
    CHECK(squareMm(unite(one, other)) == 44);
    CHECK(squareMm(intersect(one, other)) == 2);
    CHECK(squareMm(subtract(one, other)) == 14);
    CHECK(squareMm(convexHull({one[0], other[0]})) == 54);
}

TEST_CASE("an offset has sharp or round corners, and closes a small hole") {
    CHECK(squareMm(offset({squareRing(10)}, 1000)) == 144);
    CHECK(squareMm(offset({squareRing(10)}, 1000, Corners::Round)) ==
          about(140 + std::numbers::pi, 0.001));
    CHECK(offset(squareFrame(10, 1), 1000).size() == 1);
    CHECK(offset({squareRing(10)}, -5001).empty());
}

TEST_CASE("an island in a hole is an island of its own") {
    std::vector<double> areas;
    for (const Polygons& island : splitIslands(unite(squareFrame(10, 6), {squareRing(2)}))) {
        areas.push_back(squareMm(island));
    }
    std::ranges::sort(areas);
    CHECK(areas == std::vector<double>{4, 64});
}

TEST_CASE("thinning drops only the points within the tolerance") {
    const Ring dented{{0, 0}, {5000, 8}, {9000, 0}, {9000, 9000}, {0, 9000}};
    CHECK(thinned(dented, 10).size() == 4);
    CHECK(thinned(dented, 5).size() == 5);
}

TEST_CASE("a boundary finds what is inside, what a line crosses and what is near") {
    const Boundary frame(squareFrame(10, 4));
    CHECK(frame.contains({3000, 0}));
    CHECK(!frame.contains({0, 0}));
    std::vector<long> crossed;
    for (const auto& crossing : frame.crossings({-9000, 100}, {9000, 100})) {
        CHECK(crossing.enters == (crossed.size() % 2 == 0));
        crossed.push_back(std::lround(crossing.place.point.x));
    }
    CHECK(crossed == std::vector<long>{-5000, -2000, 2000, 5000});
    CHECK(rounded(frame.nearest({1500, 100}, 600).value().point) == Point{2000, 100});
    CHECK(!frame.nearest({0, 0}, 600));
}

}  // namespace spinneret::polygon
