#include "core/slicer/planar/cut.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {

TEST_CASE("a slab is cut at its middle") {
    const Scene steps = sceneOfBoxes({{{0, 0, 0}, {10, 6, 1.2}}, {{0, 0, 1.2}, {4, 3, 3}}});
    std::vector<Section> sections(3);
    cutMesh(steps.models[0].volumes[0], {{0, 1}, {1, 2}, {3, 4}}, sections);
    CHECK(squareMm(sections[0].rings) == about(60));
    CHECK(squareMm(sections[1].rings) == about(12));
    CHECK(sections[2].rings.empty());
    CHECK(sections[0].rings.at(0).size() == 4);
    CHECK(sections[0].unclosed.empty());
}

TEST_CASE("a cut through a hole in the mesh is closed, and noted") {
    mesh::Mesh open = mesh::meshOf({{0, 0, 0}, {10, 6, 2}});
    const mesh::Mesh whole = open;
    std::erase_if(open.triangles,
                  [&](const mesh::Triangle& triangle) { return whole.normalOf(triangle).x > 0; });
    std::vector<Section> sections(1);
    cutMesh(open, {{0, 1}}, sections);
    CHECK(squareMm(sections[0].rings) == about(60));
    CHECK(sections[0].unclosed.size() == 1);
}

TEST_CASE("bodies that overlap become one solid") {
    const Polygons solid = solidOf({rectangleRing(0, 0, 6, 4), rectangleRing(4, 0, 10, 4)});
    CHECK(solid.size() == 1);
    CHECK(squareMm(solid) == about(40));
}

}  // namespace spinneret::slicer
