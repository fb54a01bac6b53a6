#include "core/slicer/planar/layer_heights.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {

TEST_CASE("fixed layers follow a first one of its own height, with no gap") {
    const auto slabs = chooseSlabs(sceneOfBoxes({{{0, 0, 0}, {5, 5, 1.1}}}),
                                   optionsFrom("first_layer_height = 0.3"));
    REQUIRE(slabs.size() == 5);
    CHECK(slabs[0].bottom == 0);
    CHECK(slabs[0].top == about(0.3));
    for (std::size_t index = 1; index < slabs.size(); ++index) {
        CHECK(slabs[index].bottom == slabs[index - 1].top);
        CHECK(slabs[index].height() == about(0.2));
    }
}

TEST_CASE("the last layer is printed if the model fills more than half of it") {
    const auto slabsOf = [](double height) {
        return chooseSlabs(sceneOfBoxes({{{0, 0, 0}, {5, 5, height}}}), optionsFrom(""));
    };
    CHECK(slabsOf(1.09).size() == 5);
    CHECK(slabsOf(1.11).size() == 6);
    test::checkContains(test::errorOf([&] { slabsOf(0.05); }), "part.stl is 0.05 mm tall");
}

TEST_CASE("adaptive layers are tall on upright walls, and end on a ledge and on the top") {
    const Scene steps = sceneOfBoxes({{{0, 0, 0}, {9, 9, 2.55}}, {{0, 0, 2.55}, {4, 4, 5}}});
    const auto slabs = chooseSlabs(steps, optionsFrom("adaptive_layers = true"));
    CHECK(slabs.at(1).height() == about(0.3));
    CHECK(std::ranges::count(slabs, 2.55, &Slab::top) == 1);
    CHECK(slabs.back().top == about(5));
}

}  // namespace spinneret::slicer
