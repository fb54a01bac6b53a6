#include "core/slicer/planar/skin_and_support_areas.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {
namespace {

/// A table on one leg. The leg has 10 layers, and the top 5.
const std::vector<Box> kTableBoxes{{{-2, -2, 0}, {2, 2, 2}}, {{-8, -8, 2}, {8, 8, 3}}};

std::vector<SkinAndSupportAreas> areasOf(const std::vector<Box>& boxes, const std::string& config,
                                         Warnings& warnings) {
    const Options options = optionsFrom(config);
    return survey(cutLayers(sceneOfBoxes(boxes), options, warnings), options, warnings);
}

}  // namespace

TEST_CASE("skins take the top and bottom layers, also under an overhang") {
    Warnings warnings;
    const auto areas = areasOf(kTableBoxes, "bottom_layers = 2\ntop_layers = 1", warnings);
    std::vector<long> buried;
    buried.reserve(areas.size());
    for (const SkinAndSupportAreas& layer : areas) {
        buried.push_back(std::lround(squareMm(layer.buried.all())));
    }
    CHECK(buried == std::vector<long>{0, 0, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 256, 256, 0});
}

TEST_CASE("support stands clear of the model, and ends in an interface a gap below it") {
    Warnings warnings;
    const auto areas = areasOf(kTableBoxes, "support_outset = 1", warnings);
    CHECK(squareMm(areas[0].support) == about(16 * 16 - 6 * 6, 0.1));
    CHECK(intersect(areas[0].support, {squareRing(5)}).empty());
    CHECK(areas[6].supportRoof.empty());
    CHECK(squareMm(areas[7].supportRoof) == about(squareMm(areas[7].support), 0.01));
    CHECK(squareMm(areas[8].support) == about(squareMm(areas[0].support)));
    CHECK(intersect(areas[9].support, {squareRing(16)}).empty());
    CHECK(warnings.empty());
}

TEST_CASE("support stands on the model only where that is allowed") {
    std::vector<Box> boxes = kTableBoxes;
    boxes.push_back({{-9, -9, 0}, {9, 9, 0.4}});
    Warnings warnings;
    CHECK(areasOf(boxes, "support_type = External", warnings)[6].support.empty());
    CHECK(squareMm(areasOf(boxes, "support_type = Everywhere", warnings)[6].support) > 200);
}

TEST_CASE("a part that starts in mid-air is named with its place") {
    Warnings warnings;
    areasOf({{{-2, -2, 0}, {2, 2, 2}}, {{8, 2, 1}, {12, 4, 2}}}, "support_type = None", warnings);
    REQUIRE(warnings.size() == 1);
    test::checkContains(warnings[0], "z = 1.2, 10 mm right of the centre and 3 mm behind it");
}

}  // namespace spinneret::slicer
