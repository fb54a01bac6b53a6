#include "core/slicer/planar/seams.h"

#include <set>

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {
namespace {

Point firstSeam(Seam mode, const Ring& ring, const Vec2& nozzle, const Ring& below) {
    const polygon::Boundary ground({below});
    Seams seams(mode);
    seams.startLayer(ground);
    return rounded(seams.choose(ring, nozzle));
}

}  // namespace

TEST_CASE("a seam goes to the rear, or to the nearest corner") {
    const Ring diamond{{0, -5000}, {5000, 0}, {0, 5000}, {-5000, 0}};
    CHECK(firstSeam(Seam::Rear, diamond, {9000, 0}, squareRing(20)) == Point{0, 5000});
    CHECK(firstSeam(Seam::Nearest, diamond, {9000, 0}, squareRing(20)) == Point{5000, 0});
}

TEST_CASE("a seam hides in an inner corner, and keeps off an overhang") {
    const Ring ell{{0, 0}, {8000, 0}, {8000, 4000}, {4000, 4000}, {4000, 8000}, {0, 8000}};
    CHECK(firstSeam(Seam::Aligned, ell, {}, squareRing(20)) == Point{4000, 4000});
    CHECK(firstSeam(Seam::Aligned, ell, {}, squareRing(2)) == Point{0, 0});
}

TEST_CASE("aligned seams stay in line wherever the nozzle comes from, and random ones scatter") {
    const polygon::Boundary below({squareRing(20)});
    const auto placesOf = [&](Seam mode) {
        Seams seams(mode);
        std::set<std::pair<double, double>> places;
        for (const Point& nozzle : squareRing(30)) {
            seams.startLayer(below);
            const Vec2 seam = seams.choose(squareRing(10), nozzle);
            places.emplace(seam.x, seam.y);
        }
        return places.size();
    };
    CHECK(placesOf(Seam::Aligned) == 1);
    CHECK(placesOf(Seam::Random) == 4);
}

}  // namespace spinneret::slicer
