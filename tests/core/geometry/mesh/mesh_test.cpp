#include "core/geometry/mesh/mesh.h"

#include "core/geometry/mesh/read.h"
#include "core/geometry/mesh/repair.h"
#include "core/geometry/mesh/shells.h"
#include "core/geometry/mesh/stl.h"
#include "tests/core/shapes.h"
#include "tests/support/checks.h"

namespace spinneret::mesh {
namespace {

using test::about;

/// Of 24 mm³.
Model brickModel() {
    return {"brick", {meshOf({{1, 1, 1}, {3, 4, 5}})}};
}

Model modelFromBytes(const std::string& bytes) {
    Warnings warnings;
    return readModel(std::make_unique<StringSource>(bytes), "part", warnings);
}

}  // namespace

TEST_CASE("a mirrored mesh still faces outward") {
    Model model = brickModel();
    model.apply(Transform::scaling({-2, 1, 1}));
    CHECK(model.volume() == about(48));
    CHECK(model.bounds().min == Vec3{-6, 1, 1});
}

TEST_CASE("a mesh comes back from STL with its vertices merged, unless it is cut off") {
    StringSink stl;
    writeStl(brickModel().volumes[0], stl);
    CHECK(stl.bytes().size() == 84 + 12 * 50);
    const Model model = modelFromBytes(stl.bytes());
    CHECK(model.volumes.at(0).vertices.size() == 8);
    CHECK(model.volume() == about(24));
    CHECK_THROWS_AS(modelFromBytes(stl.bytes().substr(0, 300)), InputError);
}

TEST_CASE("a model's format is told by its content") {
    const std::string obj =
        "v 0 0 0\nv 3 0 0\nv 0 4 0\nv 0 0 5\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    const std::string off =
        "OFF\n4 4 0\n0 0 0\n3 0 0\n0 4 0\n0 0 5\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n";
    CHECK(modelFromBytes(obj).volume() == about(10));
    CHECK(modelFromBytes(off).volume() == about(10));
}

TEST_CASE("repair drops a duplicate face and turns a flipped one, and says so") {
    Model model = brickModel();
    std::vector<Triangle>& triangles = model.volumes[0].triangles;
    triangles.push_back(triangles[0]);
    std::swap(triangles[7][0], triangles[7][1]);
    Warnings warnings;
    repair(model, warnings);
    CHECK(model.triangles() == 12);
    CHECK(model.volume() == about(24));
    REQUIRE(warnings.size() == 2);
    test::checkContains(warnings[0], "brick has duplicate faces (1)");
    test::checkContains(warnings[1], "brick has flipped faces (1)");
}

TEST_CASE("bodies that share no vertex are separate shells") {
    const std::vector<Model> bodies{brickModel(), {"cube", {meshOf({{9, 9, 9}, {10, 10, 10}})}}};
    const Model shells{"", splitShells(joined(bodies))};
    CHECK(shells.volumes.size() == 2);
    CHECK(shells.volume() == about(25));
}

}  // namespace spinneret::mesh
