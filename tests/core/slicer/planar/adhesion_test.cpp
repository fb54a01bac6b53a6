#include "core/slicer/planar/adhesion.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {
namespace {

/// A block of 10 x 10 mm, with what goes round and under it.
struct BlockOnBed {
    explicit BlockOnBed(const std::string& config)
        : options(optionsFrom(config)),
          layers(cutLayers(scene, options, warnings)),
          adhesion(layers, survey(layers, options, warnings), scene, options, warnings) {}

    Warnings warnings;
    Scene scene = sceneOfBoxes({{{-5, -5, 0}, {5, 5, 1}}});
    Options options;
    std::vector<Layer> layers;
    Adhesion adhesion;
};

}  // namespace

TEST_CASE("the skirt lies at its distance, on the first layer only") {
    const BlockOnBed block("skirt_lines = 3\nskirt_outset = 4");
    const ExtrusionLines skirt = block.adhesion.rings(0, 0.2);
    REQUIRE(skirt.size() == 3);
    CHECK(skirt[0].feature == LineType::Skirt);
    CHECK(boundsOf(skirt[2].points).max.x == about(9450, 0.001));
    CHECK(boundsOf(skirt[0].points).max.x == about(9450 + 2 * skirt[0].pitch, 0.001));
    CHECK(block.adhesion.rings(1, 0.2).empty());
}

TEST_CASE("a brim has its width, and touches the outer perimeter") {
    const ExtrusionLines brim =
        BlockOnBed("adhesion_type = Brim\nbrim_width = 2").adhesion.rings(0, 0.2);
    REQUIRE(brim.size() == 5);
    CHECK(brim[0].feature == LineType::Brim);
    CHECK(boundsOf(brim[4].points).max.x == about(4775 + brim[4].pitch, 0.002));
}

TEST_CASE("a raft lifts the model, and is solid above its first layer") {
    const BlockOnBed block("adhesion_type = Raft\nraft_outset = 2");
    CHECK(block.adhesion.raftSlabs().size() == 3);
    CHECK(block.adhesion.lift() == about(0.3 + 2 * 0.2 + 0.1));
    CHECK(filledArea(block.adhesion.raft(1).fills) == about(100 + 4 * 20 + 4 * 3.14, 0.01));
    CHECK(filledArea(block.adhesion.raft(0).fills) < 120);
}

TEST_CASE("on a small bed a brim is refused, and a skirt is left out") {
    const std::string bed = "bed_size_x = 12\n";
    test::checkContains(
        test::errorOf([&] { const BlockOnBed block(bed + "adhesion_type = Brim"); }),
        "The brim does not fit the bed");
    const BlockOnBed block(bed);
    CHECK(block.adhesion.rings(0, 0.2).empty());
    test::checkContains(block.warnings.at(0), "no room for the skirt");
}

}  // namespace spinneret::slicer
