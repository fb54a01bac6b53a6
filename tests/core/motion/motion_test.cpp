#include "core/motion/trapezoid.h"
#include "tests/core/jobs.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::motion;

namespace {

doctest::Approx within(double share, double value) {
    return doctest::Approx(value).epsilon(share).scale(0);
}

double secondsOf(const std::string& job, const Limits& limits = {}) {
    return test::analyzeText(job, limits).seconds;
}

std::string repeat(const std::string& lines, int times) {
    std::string text = "G91\n";
    for (int time = 0; time < times; ++time) {
        text += lines;
    }
    return text;
}

Limits jerkLimits() {
    return readLimits("M205 B20000.00 S0.00 T0.00 X10.00 Y10.00 Z0.30 E5.00", "");
}

}  // namespace

TEST_CASE("at 9000 mm/s², 120 mm/s is reached in 13.3 ms, 0.8 mm and 63 steps") {
    const Ramp rise = ramp(0, 120, 9000);
    CHECK(rise.seconds == within(0.003, 0.0133));
    CHECK(rise.mm == within(1e-9, 0.8));
    CHECK(std::round(rise.mm * 78.74) == 63);
    CHECK(Trapezoid(100, 9000, 0, 120, 0).seconds() == within(1e-9, 100.0 / 120 + 120.0 / 9000));
    CHECK(Trapezoid(0.4, 9000, 0, 120, 0).seconds() == within(1e-9, 2 * 60.0 / 9000));
}

// Marlin bugfix-2.1.x of October 2024, with stock settings, was built for a PC with simulated
// timers, and fed each file with no gaps. These are its own seconds, up to the end of the closing
// M400.
TEST_CASE("the files that were timed on real Marlin come within 1 %") {
    const std::vector<std::pair<std::string, double>> measured{
        {"arcs.gcode", 35.04},
        {"square-retract.gcode", 40.221},
        {"tiny-circle.gcode", 22.581},
        {"zigzag.gcode", 50.31},
    };
    for (const auto& file : measured) {
        INFO(file.first);
        CHECK(secondsOf(test::readData("timings/" + file.first)) == within(0.01, file.second));
    }
}

// The figures are from Marlin bugfix-2.1.x of October 2024, as docs/performance.md describes.
TEST_CASE("each rule of the planner comes within 1 % of Marlin's own clock") {
    struct Case {
        std::string job;
        double stock;
        double jerk;
    };
    const std::string square = "G1 X5 E.2 F6000\nG1 Y5 E.2\nG1 X-5 E.2\nG1 Y-5 E.2\n";
    const std::vector<Case> cases{
        {repeat(square, 50), 15.621, 15.415},
        {"M204 P500\n" + repeat(square, 50), 36.837, 32.912},
        {"M201 Y200\nM203 X30\n" + repeat(square, 50), 46.102, 40.453},
        {"M205 J0.2 X20 Y20\n" + repeat(square, 50), 12.602, 14.306},
        {"M220 S40\n" + repeat(square, 50), 26.779, 26.585},
        {repeat("G1 Z1 F3000\nG1 X3\nG1 Z-1\n", 30), 15.983, 16.416},
        {repeat("G1 E-2 F6000\nG1 E2\n", 50), 8.755, 8.713},
        {repeat("G1 X.2 F18000\n", 5000), 8.054, 8.054},
        {repeat("G1 X.2 F18000\nG1 X.2\nG92 E0\n", 2000), 6.466, 6.466},
        {repeat("G1 X.2 E.01 F18000\nG1 X.2 E.01\nG92 E0\n", 2000), 8.136, 8.136},
        {repeat("G1 X.03 F6000\n", 20000), 7.211, 7.211},
        {repeat("G1 X9 F6000\nG4 P50\n", 30), 8.138, 8.138},
        {repeat("G2 I4 Z.2 E1 F9000\nG3 X4 Y4 R4 E.2\n", 30), 10.570, 12.852},
    };
    for (const Case& timed : cases) {
        INFO(timed.job.substr(0, 80));
        CHECK(secondsOf(timed.job) == within(0.01, timed.stock));
        CHECK(secondsOf(timed.job, jerkLimits()) == within(0.01, timed.jerk));
    }
}

TEST_CASE("G10 and linear advance take time only on firmware that has them") {
    const Limits extras =
        readLimits("M207 S3.00 W13.00 F2700.00 Z0.00\nM208 S0.00 F480.00\nM900 K0.00", "");
    const std::string retracting = repeat("G10\nG10\nG1 X9 F6000\nG11\n", 50);
    CHECK(secondsOf(retracting) == secondsOf(repeat("G1 X9 F6000\n", 50)));
    CHECK(secondsOf(retracting, extras) == within(0.01, 31.015));
    const std::string advancing = "M900 K1\n" + repeat("G1 X20 E1 F6000\nG1 X-20 E1\n", 50);
    CHECK(secondsOf(advancing, extras) == within(0.01, 46.329));
    CHECK(secondsOf(advancing) < 0.8 * secondsOf(advancing, extras));
}

TEST_CASE("what a job sets and takes back leaves its time as it was") {
    const std::string moves = repeat("G1 X9 F6000\nG1 Y9\n", 20);
    CHECK(secondsOf("M220 B\nM220 S50\nM220 R\nM204 T200\nM501\n" + moves) == secondsOf(moves));
}

TEST_CASE("M503 is read as firmware and terminals write it") {
    const Limits limits = readLimits(
        "Send: M503\r\nRecv: echo:; Advanced (M205 J0.2):\r\nRecv: echo:  M92 X78.74 Y78.74 "
        "Z400.00\r\n"
        "echo:  M92 T0 E93.00\necho:  M92 T1 E400.00\nm204 p500 r1000 t700\nM205 B20000.00 S0.00 "
        "T0.00 J0.01\nok",
        "");
    CHECK(limits.stepsPerMm == Axes{78.74, 78.74, 400, 93});
    CHECK(limits.travelAcceleration == 700);
    CHECK(limits.junctionDeviation == 0.013);
    CHECK(!limits.classicJerk);
    CHECK(readLimits(limits.report(), "") == limits);
    CHECK(readLimits(jerkLimits().report(), "").classicJerk);
    CHECK(readLimits("M205 J0.08", "").junctionDeviation == 0.08);
    test::checkContains(test::errorOf([] { readLimits("ok\n", "a.txt"); }), "a.txt holds no M92");
}

TEST_CASE("absurd numbers give a finite time") {
    const std::string huge(60, '9');
    CHECK(std::isfinite(secondsOf("M201 X0\nM203 X0\nM204 S0\nM205 J0 X0\nM92 X0\nG1 X" + huge +
                                  "\nG2 I" + huge + "\nG1 Y1 F0." + std::string(60, '0') + "1\n")));
}

TEST_CASE("a timeline stays small, and keeps a long line apart from its neighbours") {
    Timeline timeline;
    for (std::uint64_t line = 1; line <= 100'000; ++line) {
        timeline.add({line, static_cast<double>(line) * 0.1 + (line >= 500 ? 3600 : 0)});
    }
    CHECK(timeline.points().size() <= Timeline::kMostPoints);
    CHECK(timeline.secondsAt(499) == within(1e-6, 49.9));
    CHECK(timeline.secondsAt(500) == within(1e-6, 3650));
    CHECK(timeline.secondsAt(77'777) == within(1e-6, 3600 + 7777.7));

    JobClock clock;
    clock.advance(timeline, 500, 1000, 1);
    clock.advance(timeline, 500, 1600, 2);
    CHECK(clock.seconds() == within(1e-6, 49.9 + 1200));
    clock.advance(timeline, 500, 9000, 1);
    CHECK(clock.seconds() == within(1e-6, 3650));
}

TEST_CASE("heat-up times come from what the heater has done before") {
    const auto bedAt = [](double seconds) {
        return 130 - 105 * std::exp(-seconds / 300);
    };
    HeatCurves curves;
    int seconds = 0;
    while (!curves.bed.observe(seconds, bedAt(seconds), 100)) {
        REQUIRE(++seconds < 1000);
    }
    CHECK(curves.bed.secondsToHeat(25, 60) == within(0.03, 300 * std::log(105.0 / 70)));
    CHECK(curves.bed.secondsToHeat(60, 90) == within(0.03, 300 * std::log(70.0 / 40)));

    // A heater that never arrives teaches nothing.
    for (int second = 0; second < 5000; ++second) {
        CHECK(!curves.nozzle.observe(second, std::min(25.0 + second, 150.0), 200));
    }
    const double nozzle = curves.nozzle.secondsToHeat(25, 125);
    const double bed = curves.bed.secondsToHeat(25, 60);
    CHECK(nozzle == 50);
    const Forecast inTurn = test::analyzeText("M190 S60\nM109 S125\n").forecast;
    const Forecast together = test::analyzeText("M104 S125\nM190 S60\nM109 S125\n").forecast;
    CHECK(secondsOfHeating(inTurn, 0, curves, {}, {}) == within(1e-9, bed + nozzle + 20));
    CHECK(secondsOfHeating(together, 0, curves, {}, {}) == within(1e-9, bed + 10));
    CHECK(secondsOfHeating(inTurn, 2, curves, {75, 125}, {60, 60}) == within(1e-9, 35));
    CHECK(secondsOfHeating(inTurn, 3, curves, {}, {}) == 0);
}
