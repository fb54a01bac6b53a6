#include "core/generators/vase/profile.h"

#include "tests/support/checks.h"

using namespace spinneret;
using vase::Profile;

namespace {

Profile read(const std::string& text) {
    Warnings warnings;
    return vase::readProfile({"p.data", text}, warnings);
}

}  // namespace

TEST_CASE("a profile gives the same points in every spelling") {
    const Profile expected{{30.5, 0}, {20, 10.25}};
    for (const char* text : {
             "[30.5, 0]\n[20, 10.25]\n",
             "[ 30.5, 0 ],\n[ 20,10.25 ],",
             "[30.5,0][20,10.25]",
             "[30.5 0] [2e1 10.25]",
             "[\n  [\n    30.5,\n    0\n  ],\n  [\n    20,\n    10.25\n  ]\n]\n",
             "# vase\n[30.5, 0] // foot\n/* rim */ [20, 10.25]",
             "My vase\n[30.5, 0]\n[20, 10.25]",
             "30.5,0\n20,10.25",
             "radius,z\n\n30.5,0\n,\n20,10.25,\n",
             "My vase 2\nRadius (mm);Z (mm)\n30,5;0\n;\n20;10,25\n",
             "sep=;\n30,5;0\n20;10,25\n",
             "r\tz\n30,5\t0\n20\t10,25\n",
             "\"r\",\"z\"\n\"30,5\",\"0\"\n\"20\",\"10,25\"\n",
             "30,5 0\n20   10,25\n",
             "z,radius,note\n0,30.5,the foot\n10.25,20,\n",
             "z,radius\n0,30.5\n10.25,20\n",
         }) {
        INFO(std::string(text));
        CHECK(read(text) == expected);
        CHECK(read(test::toUtf16(text, false, true)) == expected);
    }
}

TEST_CASE("repeated points, flat steps and a closed dome are taken") {
    CHECK(read("[9,0][9,0][9,5][4,5][-1e-15,8]") ==
          Profile{{9, 0}, {9, 0}, {9, 5}, {4, 5}, {0, 8}});
}

TEST_CASE("a profile that starts above the bed is lowered, with a warning") {
    Warnings warnings;
    CHECK(vase::readProfile({"p", "[9,5][9,15]"}, warnings) == Profile{{9, 0}, {9, 10}});
    REQUIRE(warnings.size() == 1);
    test::checkContains(warnings[0], "starts at z = 5");
}

TEST_CASE("a bad profile is refused with its point and line") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {" \n", "p.data is empty"},
        {"[]", "has no points"},
        {"[30, 0]", "only one point"},
        {"hello\nworld", "line 1 is \"hello\""},
        {"[30,0]\n[30,10]\n[30,9]", "p.data line 3: point 3 [30, 9] falls from z = 10"},
        {"[30,0]\n[-2,10]", "line 2: point 2 [-2, 10] has a negative radius"},
        {"[30,-1][30,10]", "point 1 [30, -1] has a negative z"},
        {"[30,0]\n[abc,10]", "line 2: point 2 has the radius \"abc\", which is not a number"},
        {"[30,0][30,nan]", "point 2 has the z \"nan\""},
        {"3O,0\n30,5\n30,10", "point 1 has the radius \"3O\""},
        {"abc,0\n30,5\n30,10", "point 1 has the radius \"abc\""},
        {"30,0\nfoo,bar\n30,10", "line 2: point 2"},
        {"[30,0][1e300,1]", "fits no printer's bed"},
        {"[30,0,1][30,5]", "a point is two numbers"},
        {"r,z\n#DIV/0!,0\n30,5\n30,9", "point 1 has the radius \"#DIV/0!\""},
        {"30,0\n30,#N/A\n30,9", "point 2 has the z \"#N/A\""},
        {"30\n40\n", "a point is two numbers"},
        {"[30,0][30,1", "cut off"},
        {"[[30,0],[30,1]", "cut off"},
        {"[30,0] x [30,1]", "expected a point"},
        {"diameter,z\n60,0\n60,10", "the header says \"diameter\""},
        {std::string(100, '['), "limit of 32 levels"},
    };
    for (const auto& bad : cases) {
        test::checkContains(test::errorOf([&] { read(bad.first); }), bad.second);
    }
}

TEST_CASE("a profile may have a million points, and no more") {
    std::string text;
    for (int point = 0; point < 1'000'000; ++point) {
        text += "[9,1]";
    }
    CHECK(read(text).size() == 1'000'000);
    test::checkContains(test::errorOf([&] { read(text + "[9,2]"); }), "limit of 1000000 points");
}
