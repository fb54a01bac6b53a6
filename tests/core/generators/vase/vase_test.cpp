#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/text/strings.h"
#include "tests/core/generators/vase/spin.h"
#include "tests/core/generators/vase/vase_rules.h"
#include "tests/support/checks.h"

using namespace spinneret;
using doctest::Approx;
using test::Motion;
using test::spinVase;

namespace {

std::vector<Motion> motionsOf(const std::string& profile, const std::string& config) {
    return test::readMotions(spinVase(profile, config).gcode, 200);
}

std::vector<std::string> linesButComments(const std::string& gcode) {
    std::vector<std::string> commands;
    for (const std::string_view line : text::split(gcode, "\n")) {
        if (!line.starts_with(';')) {
            commands.emplace_back(line);
        }
    }
    return commands;
}

}  // namespace

TEST_CASE("the judge of the rules catches a vase that breaks each") {
    const std::string profile = "[10,0][10,4][20,8]";
    const test::VaseSpec spec{{{10, 0}, {10, 4}, {20, 8}}, 200};
    const auto verdict = [&](const std::string& points, const std::string& config) {
        return test::findBrokenRule(spinVase(points, config).gcode, spec, true).substr(0, 6);
    };
    CHECK(verdict(profile, "").empty());
    CHECK(verdict("[10,0][10.05,4][20,8]", "") == "rule 1");
    CHECK(verdict(profile, "overhang = 0.403") == "rule 2");
    CHECK(verdict(profile, "overhang = 0.3") == "rule 3");
    CHECK(verdict(profile, "extrusionFactor = 0.87") == "rule 4");
}

TEST_CASE("Spinner's own profiles and configs work unchanged" * test::NeedsShared()) {
    struct Example {
        const char* profile;
        const char* config;
        double layerHeight;
        double extrusionFactor;
        int sides;
    };
    for (const Example& example : {
             Example{"simple.data", "spinner.json", 0.4, 1, 0},
             Example{"martini.data", "spinner.json", 0.4, 1, 0},
             Example{"martini.data", "martini.json", 0.5, 0.9, 360},
             Example{"wineglass.data", "wineglass3sides.json", 0.5, 0.9, 3},
             Example{"double_wineglass.data", "spinner.json", 0.4, 1, 0},
             Example{"profile.data", "spinner.json", 0.4, 1, 0},
             Example{"profile2.data", "martini.json", 0.5, 0.9, 360},
         }) {
        const auto profile = test::readShared(std::string("examples/spinner/") + example.profile);
        const auto config = test::readShared(std::string("examples/spinner/") + example.config);
        INFO(std::string(example.profile), " with ", std::string(example.config));
        Warnings ignored;
        const test::VaseSpec spec{vase::readProfile({"", profile}, ignored),
                                  400,
                                  0.8,
                                  example.layerHeight,
                                  0.4,
                                  example.extrusionFactor,
                                  example.sides};
        const test::Spun spun = spinVase(profile, config);
        CHECK(test::findBrokenRule(spun.gcode, spec, true) == "");
        for (const std::string& warning : spun.warnings) {
            test::checkContains(warning, "too shallow");
        }
    }
}

TEST_CASE("the file runs from start code and heat to end code and heaters off") {
    const registry::Inputs scripts{{"start", {"s", "G28\r\nG91"}}, {"end", {"e", "M84\n"}}};
    const auto commands = linesButComments(spinVase("[9,0][9,2]", "", scripts).gcode);
    CHECK(std::vector(commands.begin(), commands.begin() + 9) ==
          std::vector<std::string>{"G28", "G91", "M140 S40", "M104 S200", "M190 S40", "M109 S200",
                                   "G21", "G90", "M83"});
    CHECK(std::vector(commands.end() - 5, commands.end()) ==
          std::vector<std::string>{"G1 E-2 F2000", "M84", "M104 S0", "M140 S0", "M107"});
}

TEST_CASE("every line is plain: short, with no exponent and no NaN") {
    const std::string gcode = spinVase("[0,0][5,1][0,6][0,7]", "sides = 2000").gcode;
    test::checkContains(gcode, "; sides = 2000\n");
    test::checkContains(gcode, "\n;LAYER:3\n;TYPE:WALL-OUTER\n");
    const auto isPlain = [](const std::string& command) {
        return command.size() <= 80 &&
               command.find_first_not_of("GMXYZEFS0123456789.- ") == std::string::npos;
    };
    CHECK(std::ranges::all_of(linesButComments(gcode), isPlain));
}

TEST_CASE("a full layer gets the nozzle's own cross-section, as in Spinner") {
    double filament = 0;
    for (const Motion& motion :
         motionsOf("[30,0][30,20]", "extrusionFactor = 1\nretractLength = 0")) {
        filament += motion.type == "WALL-OUTER" ? motion.filament : 0;
    }
    const double laid = 40 * 2 * std::numbers::pi * 30;
    CHECK(filament == Approx(laid * 0.8 * 0.8 / (1.75 * 1.75)).epsilon(0.002));
}

TEST_CASE("fan and speed follow the step table") {
    const auto motions = motionsOf(
        "[9,0][9,6]", "printSpeed=700\nfanStarts=2,4\nfanSpeeds=100,255\nprintSpeeds=900,300");
    std::set<std::tuple<int, int, double>> seen;
    for (const Motion& motion : motions) {
        if (motion.filament > 0 && motion.filament < 1) {
            seen.emplace(std::min(static_cast<int>(motion.z / 2), 2), motion.fan, motion.feed);
        }
    }
    CHECK(seen ==
          std::set<std::tuple<int, int, double>>{{0, 0, 700}, {1, 100, 900}, {2, 255, 300}});
}

TEST_CASE("shells are added inward, each with a full wall's plastic, and Z never falls") {
    std::map<long, double> filamentAtRadius;
    double z = 0;
    for (const Motion& motion : motionsOf("[20,0][20,10]", "shells = 3\nlineWidth = 1")) {
        if (motion.type.starts_with("WALL") && motion.filament > 0 && motion.filament < 1) {
            filamentAtRadius[std::lround(std::hypot(motion.x, motion.y) * 10)] += motion.filament;
            REQUIRE(motion.z >= std::exchange(z, motion.z));
        }
    }
    REQUIRE(filamentAtRadius.size() == 3);
    CHECK(filamentAtRadius.at(191) == Approx(filamentAtRadius.at(200) * 19.1 / 20).epsilon(0.01));
    CHECK(filamentAtRadius.at(182) == Approx(filamentAtRadius.at(200) * 18.2 / 20).epsilon(0.01));
}

TEST_CASE("priming stays on the bed and off the vase, however large that is") {
    for (const double radius : {5.0, 85.0, 92.0, 96.0, 100.0}) {
        int primed = 0;
        for (const Motion& motion : motionsOf(fmt::format("[{0},0][{0},1]", radius), "")) {
            if (motion.type == "SKIRT" && motion.filament > 0) {
                ++primed;
                REQUIRE(std::max(std::abs(motion.x), std::abs(motion.y)) <= 100);
                REQUIRE(std::abs(std::hypot(motion.x, motion.y) - radius) > 1.5);
            }
        }
        CHECK(primed > 100);
    }
}

TEST_CASE("a shallow slope is a warning with its heights") {
    const test::Spun spun = spinVase("[10,0][10,5][30,6][30,9][5,9][5,12]", "");
    REQUIRE(spun.warnings.size() == 2);
    test::checkContains(spun.warnings[0], "from z = 5 to 6 is too shallow");
    test::checkContains(spun.warnings[1], "at z = 9 is too shallow");
    test::checkContains(spinVase("[0,0][9,0][9,3]", "").warnings.at(0), "has no floor");
}

TEST_CASE("a vase that cannot be made is refused with the cause") {
    const auto refusal = [](const char* profile, const char* config) {
        return test::errorOf([&] { spinVase(profile, config); });
    };
    test::checkContains(refusal("[9,0][101,9]", ""),
                        "does not fit the bed. Its radius reaches 101");
    test::checkContains(refusal("[9,0][9,201]", "bedsizeZ = 200"), "It is 201 mm tall");
    test::checkContains(refusal("[9,0][9,2000]", "sides = 100000"), "the limit is 200 million");
    test::checkContains(refusal("[9,0][20,0]", ""), "has no height");
    test::checkContains(refusal("[0,0][0,9]", ""), "radius is 0");
    test::checkContains(refusal("[9,0][9,9]", "fanStarts = 1, 2\nfanSpeeds = 9"),
                        "same length, but have 2 (config line 1), 1 (config line 2) and 0");
    test::checkContains(refusal("[9,0][9,9]", "fanStarts=2,1\nfanSpeeds=9,9\nprintSpeeds=9,9"),
                        "fanStarts must rise");
    test::checkContains(refusal("[9,0][9,9]", "lineWidth = 0.1"), "too tall for a bead");
}
