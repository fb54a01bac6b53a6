#include <fmt/core.h>
#include <rapidcheck.h>

#include <sstream>

#include "tests/core/generators/vase/spin.h"
#include "tests/core/generators/vase/vase_rules.h"
#include "tests/support/checks.h"

using namespace spinneret;
using test::VaseSpec;

namespace {

double draw(double min, double max) {
    return min + (max - min) * *rc::gen::resize(100, rc::gen::inRange(0, 10'001)) / 10'000;
}

VaseSpec drawSettings() {
    VaseSpec spec;
    spec.nozzle = *rc::gen::element(0.4, 0.6, 0.8, 1.2);
    spec.layerHeight = std::round(draw(0.15, 0.7 * spec.nozzle) * 100) / 100;
    spec.overhang = draw(0.15, spec.nozzle);
    spec.extrusionFactor = draw(0.7, 1.2);
    spec.sides = *rc::gen::element(0, 0, 0, 3, 4, 7, 60);
    return spec;
}

std::string judge(const VaseSpec& spec, bool countTurns) {
    std::string profile;
    for (const auto& point : spec.profile) {
        profile += fmt::format("[{}, {}]", point.radius, point.z);
    }
    const std::string config = fmt::format(
        "bedsizeX = {0}\nbedsizeY = {0}\nnozzleSize = {1}\nlayerHeight = {2}\noverhang = {3}\n"
        "extrusionFactor = {4}\nsides = {5}",
        spec.bed, spec.nozzle, spec.layerHeight, spec.overhang, spec.extrusionFactor,
        spec.sides == 0 ? "auto" : std::to_string(spec.sides));
    const std::string broken =
        test::findBrokenRule(test::spinVase(profile, config).gcode, spec, countTurns);
    return broken.empty() ? "" : fmt::format("{}\n{}\n{}", broken, profile, config);
}

template <typename Property>
void checkSeeded(const Property& property) {
    rc::detail::TestParams params;
    params.seed = 20'261'221;
    params.maxSuccess = 40;
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    CHECK_MESSAGE(result.template is<rc::detail::SuccessResult>(), report.str());
}

}  // namespace

TEST_CASE("random profiles keep rules 1 to 4") {
    checkSeeded([] {
        VaseSpec spec = drawSettings();
        spec.profile = {{draw(3, 25), 0}};
        const int pieces = *rc::gen::element(1, 2, 3, 4);
        for (int piece = 0; piece < pieces; ++piece) {
            spec.profile.push_back({draw(3, 25), spec.profile.back().z + draw(1, 12)});
        }
        RC_ASSERT(judge(spec, true) == "");
    });
}

TEST_CASE("wiggles finer than a layer, flat steps and repeated points keep rules 1, 2 and 4") {
    checkSeeded([] {
        VaseSpec spec = drawSettings();
        spec.profile = {{10, 0}, {10, draw(0.9, 2)}};
        for (int piece = 0; piece < 30; ++piece) {
            const vase::ProfilePoint last = spec.profile.back();
            const double out = *rc::gen::element(0.0, 0.1, 1.0, 2.0) * draw(-1, 1);
            const double up = *rc::gen::element(0.0, 0.05, 0.3, 1.0) * draw(0, 1);
            spec.profile.push_back({std::max(last.radius + out, 3.0), last.z + up});
        }
        RC_ASSERT(judge(spec, false) == "");
    });
}
