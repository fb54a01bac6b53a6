// Jobs that mean one thing to one firmware, and another to the next.
#include "core/analysis/checks.h"
#include "core/gcode/layers.h"
#include "core/postprocess/postprocess.h"
#include "core/render/job_image.h"
#include "core/render/toolpath_stream.h"
#include "tests/core/jobs.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::analysis;
using namespace spinneret::gcode;
using test::kEnd;
using test::kStart;

namespace {

constexpr ExtruderRule kMarlin2 = ExtruderRule::FollowsAxes;
constexpr ExtruderRule kMarlin1 = ExtruderRule::RelativeIfEither;
constexpr ExtruderRule kPrusa = ExtruderRule::Independent;
const std::vector<KnownRule> kAllRules{std::nullopt, kMarlin2, kMarlin1, kPrusa};

std::string faultyJob(const std::string& name) {
    return test::readData("faults/" + name);
}

Analysis under(KnownRule rule, const std::string& job) {
    return test::analyzeText(job, {}, rule);
}

std::string warningsUnder(KnownRule rule, const std::string& job) {
    std::string text;
    for (const Finding& finding : under(rule, job).findings) {
        text += finding.describe() + "\n";
    }
    return text;
}

std::string rewritten(const std::string& job, const auto& step) {
    StringSource source(job);
    StringSink sink;
    step(source, sink);
    return sink.bytes();
}

std::string weldedUnder(KnownRule rule, const std::string& job) {
    return rewritten(job, [&](ByteSource& source, ByteSink& sink) {
        postprocess::weld(source, sink, 0.05, rule);
    });
}

}  // namespace

TEST_CASE("G90 after M83 is read by the firmware's own rule") {
    const std::string job = faultyJob("m83-then-g90.gcode");
    for (const ExtruderRule rule : {kMarlin1, kPrusa}) {
        const Analysis analysis = under(rule, job);
        CHECK(analysis.filamentMm == 60);
        CHECK(analysis.layers == 30);
        CHECK(analysis.findings.empty());
        CHECK(analysis.differingRules == std::set<KnownRule>{std::nullopt, kMarlin2});
        StringSource source(job);
        CHECK(findLayers(source, startUnder(rule)).size() == 30);
    }
    CHECK(under(kMarlin2, job).filamentMm == 0.5);
    test::checkContains(warningsUnder(kMarlin2, job), "Line 3: G90 after M83 makes E absolute");
    test::checkContains(warningsUnder(kMarlin2, job), "line 12 on, this printer may feed");
    test::checkContains(warningsUnder({}, job), "line 12 on, the firmware matters");
    CHECK(under({}, job).differingRules == std::set<KnownRule>{kMarlin2, kMarlin1, kPrusa});
}

TEST_CASE("each other order on which firmwares disagree warns where it may do harm") {
    const std::string start = "G28\nM109 S210\nM82\nG1 X9 Y9 Z0.2\nG1 X20 E1\n";
    const std::string extrusions = "G1 X5 E1\nG1 Y5 E1\n" + kEnd;
    const std::vector<std::pair<std::string, ExtruderRule>> cases{
        {start + "G91\n" + extrusions, kPrusa}, {start + "G91\nM82\n" + extrusions, kMarlin1}};
    for (const auto& [job, dissenter] : cases) {
        for (const KnownRule rule : kAllRules) {
            CHECK(warningsUnder(rule, job).empty() == (rule && rule != dissenter));
        }
    }
}

TEST_CASE("ordinary jobs get no finding, and are read only once") {
    const std::string body = test::circle(20, 40);
    const std::vector<std::string> jobs{
        kStart + body + kEnd, kStart + body + "G91\nG1 E-2\nG1 Z5\nG90\nG1 X0\n" + kEnd,
        "M83\nG90\nG92 E0\nG28\nM109 S210\nG1 X50 E9\nM83\n" + body + kEnd};
    for (const std::string& job : jobs) {
        for (const KnownRule rule : kAllRules) {
            CHECK(warningsUnder(rule, job).empty());
            CHECK(under(rule, job).differingRules.empty());
        }
    }

    // Cura's end code for an Ender 3, which only an MK3S reads otherwise.
    const std::string cura = "G28\nM109 S210\nM82\nG1 X50 Z0.2 E9\nG91\nG1 E-2 X5\nG90\n" + kEnd;
    CHECK(warningsUnder({}, cura).empty());
    CHECK(under({}, cura).differingRules == std::set<KnownRule>{kPrusa});
}

TEST_CASE("post-processing keeps the filament that the firmware feeds") {
    const std::string job = kStart + "G90\n" + test::circle(20, 80) + kEnd;
    const double filament = under(kMarlin1, job).filamentMm;
    const std::string arcs = weldedUnder(kMarlin1, job);
    CHECK(under(kMarlin1, arcs).arcs > 0);
    CHECK(under(kMarlin1, arcs).filamentMm == doctest::Approx(filament).epsilon(1e-4));
    const std::string lines = rewritten(
        arcs, [](auto& source, auto& sink) { postprocess::flattenArcs(source, sink, kMarlin1); });
    CHECK(under(kMarlin1, lines).filamentMm == doctest::Approx(filament).epsilon(1e-4));
    CHECK(weldedUnder({}, job) == job);
    CHECK(weldedUnder(kMarlin2, job) == job);

    const std::string paused =
        rewritten(faultyJob("m83-then-g90.gcode"), [](auto& source, auto& sink) {
            postprocess::insertAtHeight(source, sink, 1, "@pause", kPrusa);
        });
    test::checkContains(paused, "@pause");
}

TEST_CASE("pictures and toolpaths follow the rule of the analysis") {
    const std::string job = faultyJob("m83-then-g90.gcode");
    std::string plain = job;
    plain.replace(plain.find("M83\nG90"), 7, "G90\nM83");
    const auto drawn = [](const std::string& text, KnownRule rule) {
        return rewritten(text, [&](ByteSource& source, ByteSink& sink) {
            render::writeToolpath(source, under(rule, text), sink);
            StringSource again(text);
            sink.write(render::encodePng(
                render::drawJob(again, under(rule, text), {.width = 64, .height = 64})));
        });
    };
    CHECK((drawn(job, kPrusa) == drawn(plain, {})));
    CHECK((drawn(job, kMarlin2) != drawn(plain, {})));
}

TEST_CASE("several feeders may share one nozzle") {
    const std::string extrusion = "G1 X50 Y50 Z0.2\nG1 X60 E1\n";
    const std::string printed = kStart + extrusion;
    const std::vector<std::string> jobs{
        faultyJob("single-nozzle-analyze.gcode"), faultyJob("single-nozzle.gcode"),
        printed + "T1\nM104 S215\n" + extrusion + kEnd,
        printed + "M104 S150\nT1\nM109 S215\n" + extrusion + "G4 S30\nT0\n" + extrusion + kEnd};
    for (const std::string& job : jobs) {
        CHECK(warningsUnder({}, job) == "");
    }
    test::checkContains(warningsUnder({}, printed + "T1\nM104 S0\nG4 S60\n" + extrusion),
                        "the nozzle is cold");
    test::checkContains(warningsUnder({}, printed + "M104 T1 S150\nT1\n" + extrusion),
                        "the nozzle is cold");
}

TEST_CASE("a stated amount is read by its unit, whatever follows that") {
    const Metadata cura = under({}, faultyJob("cura15-filament.gcode")).metadata;
    CHECK(cura.filamentMm == 6580);
    CHECK(cura.filamentGrams == 19);
    CHECK(cura.seconds == 5160);
    const std::vector<std::pair<std::string, std::optional<double>>> cases{
        {"Filament used: 2 m (6 g)", 2000},   {"Filament used: 6g 2 Meters", 2000},
        {"filament used = 20cm (1cm3)", 200}, {"filament_length_m = 2m of PLA", 2000},
        {"filament_length_m = 2", 2000},      {"Filament used: 1m 3g, 2m 6g", 3000},
        {"filament used = 6.1g", {}},         {"filament used = 2.4cm3", {}}};
    for (const auto& [comment, mm] : cases) {
        const auto stated = under({}, "; " + comment + "\nG28").metadata.filamentMm;
        CHECK(stated == mm);
    }
    CHECK(under({}, "; Plastic weight: 1.2 kg (2.6 lb)\nG28").metadata.filamentGrams == 1200);
    CHECK(!under({}, "; Filament used: 12\nG28").metadata.filamentGrams);
}

TEST_CASE("no pause is a finding, and post-processing leaves each in its place") {
    const std::string circle = test::circle(20, 80);
    const std::size_t middle = circle.find("G1 X80.000");
    for (const std::string pause :
         {"PAUSE", "PAUSE X=10 Y=10", ";@pause", "@pause now", ";PAUSE_PRINT", "M0", "M1 S5", "M25",
          "M125", "M226", "M400 U1", "M600", "M601", "M2000"}) {
        const std::string before = kStart + circle.substr(0, middle);
        const std::string after = circle.substr(middle) + kEnd;
        const std::string job = fmt::format("{}{}\n{}", before, pause, after);
        CHECK(warningsUnder({}, job) == "");
        const std::string arcs = weldedUnder({}, job);
        CHECK(arcs.starts_with(weldedUnder({}, before) + pause + "\n"));
        test::checkContains(
            rewritten(arcs,
                      [](auto& source, auto& sink) { postprocess::flattenArcs(source, sink); }),
            "\n" + pause + "\n");
    }
}
