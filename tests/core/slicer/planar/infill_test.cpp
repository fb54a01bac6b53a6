#include "core/slicer/planar/infill.h"

#include <numbers>

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {

TEST_CASE("parallel lines lie at their spacing, and stop at a hole") {
    Hatching lines;
    addParallels(polygon::Boundary(squareFrame(10, 4)), 0, 1000, 500, lines);
    CHECK(lines.size() == 6 + 2 * 4);
    double length = 0;
    for (const auto& line : lines) {
        CHECK(std::abs(line.points.front().y) % 1000 == 500);
        length += lengthOf(line.points);
    }
    CHECK(length == about(84'000));
}

TEST_CASE("each sparse pattern has the density that is asked for") {
    const polygon::Boundary area({squareRing(60)});
    for (const Pattern pattern :
         {Pattern::Lines, Pattern::Grid, Pattern::Triangles, Pattern::Hexagons, Pattern::Gyroid}) {
        INFO("pattern ", static_cast<int>(pattern));
        double length = 0;
        for (const auto& line : sparseHatching(area, {2, pattern, 0.2}, 400, 3, 0.8)) {
            length += lengthOf(line.points);
        }
        CHECK(length * 400 / kPerSquareMm == about(0.2 * 60 * 60, 0.06));
    }
}

TEST_CASE("infill lines are linked only where the link is short enough") {
    const polygon::Boundary area({squareRing(10)});
    Hatching hatching;
    addParallels(area, 0, 1000, 500, hatching);
    ExtrusionLines apart;
    addLinked(area, hatching, 900, LineType::SparseInfill, 400, apart);
    CHECK(apart.size() == 10);
    ExtrusionLines linked;
    addLinked(area, hatching, 1100, LineType::SparseInfill, 400, linked);
    REQUIRE(linked.size() == 1);
    CHECK(lengthOf(linked[0].points) == about(109'000));
}

TEST_CASE("a solid fill has just its island's volume, and crosses the layer below") {
    ExtrusionLines lines;
    addSolid(squareFrame(10, 4), skinAngle(0), 400, 0, LineType::Top, lines);
    CHECK(filledArea(lines) == about(84, 0.01));
    CHECK(std::abs(std::sin(skinAngle(1) - skinAngle(0))) == about(1));
}

TEST_CASE("a bridge runs from pier to pier, even where the other way is shorter") {
    const polygon::Boundary piers({rectangleRing(0, -2, 4, 0), rectangleRing(0, 20, 4, 22)});
    const double angle = bridgeAngle({rectangleRing(0, 0, 4, 20)}, piers, 400);
    CHECK(angle == about(std::numbers::pi / 2, 0.01));
}

}  // namespace spinneret::slicer
