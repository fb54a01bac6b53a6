#include "core/slicer/planar/speed_and_cooling.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {
namespace {

/// What cooling makes of a layer that is one line at 60 mm/s.
toolpath::Extrusion cooledLine(double seconds, std::size_t layer) {
    std::vector<toolpath::Path> paths{{.extrusions = {{{60 * seconds, 0, 0}, 0.45, 0.2, 3600}}}};
    cool(paths, layer, optionsFrom(""));
    return paths[0].extrusions[0];
}

}  // namespace

TEST_CASE("a line's speed goes by its type, its layer and its nozzle's limit") {
    const Options options =
        optionsFrom("outer_shell_speed = 25\ninfill_speed = 70\nnozzle_1_max_speed = 40");
    CHECK(speedOf({LineType::ExternalPerimeter}, 0, false, options) == 25);
    CHECK(speedOf({LineType::Perimeter}, 0, false, options) == 60);
    CHECK(speedOf({LineType::SparseInfill}, 0, false, options) == 70);
    CHECK(speedOf({LineType::SparseInfill}, 0, true, options) == 30);
    CHECK(speedOf({LineType::SparseInfill}, 1, false, options) == 40);
}

TEST_CASE("a line of twice the width goes at half the speed") {
    const ExtrusionLine wide{.feature = LineType::GapFill, .pitch = 900, .pitches = {900}};
    CHECK(speedOf(wide, 0, false, optionsFrom("")) == about(30));
}

TEST_CASE("a line over air gets the speed and the fan of a bridge") {
    toolpath::Extrusion extrusion{.mmPerMinute = 3600};
    slowOverAir(extrusion, optionsFrom("bridge_speed = 20\nbridge_fan_speed = 40"));
    CHECK(extrusion.mmPerMinute == 1200);
    CHECK(extrusion.fan == 102);
}

TEST_CASE("a quick layer is slowed to the least layer time, but not below the least speed") {
    CHECK(cooledLine(10, 5).mmPerMinute == 3600);
    CHECK(cooledLine(2.5, 5).mmPerMinute == about(1800, 0.001));
    CHECK(cooledLine(0.1, 5).mmPerMinute == 600);
}

TEST_CASE("the fan rises over the first layers, and falls on slow ones") {
    CHECK(cooledLine(10, 0).fan == 0);
    CHECK(cooledLine(10, 1).fan == 128);
    CHECK(cooledLine(10, 2).fan == 255);
    CHECK(cooledLine(90, 2).fan == 153);
    CHECK(cooledLine(200, 2).fan == 51);
}

}  // namespace spinneret::slicer
