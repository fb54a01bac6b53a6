#include "core/settings/settings.h"

#include "core/machine/fit_settings.h"
#include "core/settings/config.h"
#include "core/settings/table.h"
#include "core/settings/value.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::settings;

namespace {

Settings load(const std::string& config, Warnings& warnings) {
    Settings settings(*findScope("spin"));
    settings.apply(readConfig({"c.json", config}), warnings);
    return settings;
}

Settings load(const std::string& config) {
    Warnings warnings;
    Settings settings = load(config, warnings);
    CHECK(warnings.empty());
    return settings;
}

}  // namespace

TEST_CASE("a config gives the same settings in every spelling") {
    for (const char* config : {
             R"({"layerHeight": 0.3, "fanStarts": [1, 2.5]})",
             "// note\n{ /* a\nb */ \"layerHeight \": 0.3, // c\n \"fanStarts\": [1, 2.5,], };\n",
             "{layer_height: '0.3', FANSTARTS: [\"1\", 2.5]}",
             R"({"spin": {"layer-height": "300 um", "fanStarts": [1, 2.5]}})",
             "# note\nlayerHeight = 0.3 # mm\nfanStarts = 1, 2.5\n",
             "; note\n[Spin]\nLAYER_HEIGHT=0,3\nfan-starts = 1; 2,5\n",
             "layerHeight = \"0.3mm\"\nfanStarts = [1 2.5]",
         }) {
        INFO(std::string(config));
        const Settings settings = load(config);
        CHECK(settings.number("layerHeight") == doctest::Approx(0.3));
        CHECK(settings.list("fanStarts") == std::vector{1.0, 2.5});
    }
}

TEST_CASE("a value may carry its unit") {
    CHECK(load("printSpeed = 50mm/s").number("printSpeed") == 3000);
    CHECK(load("bedsizeX = 8 in").number("bedsizeX") == doctest::Approx(203.2));
    CHECK(load("eTemp = 210 °C").number("eTemp") == 210);
    CHECK(load("fanStarts = 1 cm, 2 cm").list("fanStarts") == std::vector{10.0, 20.0});
}

TEST_CASE("later entries win, and each value knows its origin") {
    const Settings settings = load("sides = 5\n\nsides = 6\noverhang = 1\noverhang = AUTO");
    CHECK(settings.number("sides") == 6);
    CHECK(settings.origin("sides") == "c.json line 3");
    CHECK(settings.origin("eTemp") == "default");
    CHECK(!settings.numberUnlessAutomatic("overhang"));
}

TEST_CASE("an unknown name is a warning with the nearest known one") {
    Warnings warnings;
    const Settings settings = load("{\n\"layerHieght\": 0.3, \"spun\": {\"sides\": 4}}", warnings);
    REQUIRE(warnings.size() == 2);
    test::checkContains(warnings[0], "c.json line 2");
    test::checkContains(warnings[0], "Did you mean layerHeight?");
    test::checkContains(warnings[1], "section \"spun\" is unknown");
    CHECK(settings.number("layerHeight") == 0.5);
}

TEST_CASE("a bad config is refused with its line and cause") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"{\n\"eTemp\": 900}", "line 2: eTemp is 900 °C, which is out of range. Use 0 to 500"},
        {"layerHeight = thick", "line 1: layerHeight must be a number from 0.02 to 5 mm"},
        {"layerHeight = nan", "must be a number"},
        {"layerHeight = 50 mm/s", "must be a number"},
        {"{\"layerHeight\": [1]}", "must be a number"},
        {"{\"layerHeight\": null}", "must be a number"},
        {"sides = 3.5", "whole number"},
        {"fanSpeeds = 100, 300", "fanSpeeds is 300"},
        {"printSpeed = 1,500", "read two ways"},
        {"{\"eTemp\": 200\n\"sides\": 3}", "line 2: expected a comma or }"},
        {"{\"eTemp\": 200,", "cut off"},
        {"{\"eTemp: 200}", "quote is not closed"},
        {"{} {}", "nothing after the closing }"},
        {"/* open", "never closed"},
        {"\neTemp 200", "line 2: expected name = value"},
        {"{\"a\":" + std::string(100'000, '['), "limit of 32 levels"},
        {std::string(1'048'577, ' '), "limit of 1 MiB"},
    };
    for (const auto& bad : cases) {
        test::checkContains(test::errorOf([&] { load(bad.first); }), bad.second);
    }
}

TEST_CASE("a printer's bed and limits win, with a note for what a person wrote") {
    Settings settings = load("bedsizeX = 400\neTemp = 300\nbedTemp = 60");
    Warnings notes;
    fitSettings(settings, {{220, 210, 250}, 260, 100}, notes);
    CHECK(settings.number("bedsizeX") == 220);
    CHECK(settings.number("bedsizeY") == 210);
    CHECK(settings.number("eTemp") == 260);
    CHECK(settings.number("bedTemp") == 60);
    REQUIRE(notes.size() == 2);
    test::checkContains(notes[0], "bedsizeX is 400 mm, but the printer's 220 mm");
}

TEST_CASE("choices and flags match whatever their case") {
    const Setting fit{"fit", Type::Choice, "", 0, 0, "medium", "", "tap-fine medium"};
    CHECK(formatValue(parseValue(fit, "TAP_Fine")) == "tap-fine");
    test::checkContains(test::errorOf([&] { parseValue(fit, "x"); }), "one of tap-fine, medium");
    const Setting half{"half", Type::Boolean, "", 0, 0, "false", ""};
    CHECK(formatValue(parseValue(half, "Yes")) == "true");
    CHECK(formatValue(parseValue(half, "OFF")) == "false");
}
