#include "core/slicer/planar/stitch.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {

TEST_CASE("chains with cracks between them are stitched into one ring") {
    Polygons rings;
    const auto open =
        stitch({{{0, 0}, {9000, 0}, {9000, 8980}}, {{9000, 9000}, {0, 9000}, {0, 20}}}, rings);
    CHECK(open.empty());
    CHECK(rings.size() == 1);
    CHECK(squareMm(rings) == about(81));
}

TEST_CASE("a chain that runs the wrong way follows the longer one") {
    Polygons rings;
    stitch({{{0, 10}, {0, 9000}}, {{0, 0}, {9000, 0}, {9000, 9000}, {10, 9000}}}, rings);
    CHECK(rings.size() == 1);
    CHECK(squareMm(rings) == about(81));
}

TEST_CASE("a wide gap is closed too, and its chain is given back") {
    const Line chain{{0, 0}, {9000, 0}, {9000, 9000}, {0, 9000}};
    Polygons rings;
    CHECK(stitch({chain}, rings) == std::vector<Line>{chain});
    CHECK(squareMm(rings) == about(81));
}

}  // namespace spinneret::slicer
