#include "core/postprocess/postprocess.h"

#include <random>

#include "tests/core/jobs.h"
#include "tests/support/checks.h"

using namespace spinneret;
using doctest::Approx;
using test::analyzeText;
using test::commandsOf;
using test::kStart;

namespace {

std::string through(const std::string& job,
                    const std::function<void(ByteSource&, ByteSink&)>& step) {
    StringSource source(job);
    StringSink sink;
    step(source, sink);
    return sink.bytes();
}

std::string welded(const std::string& job, double tolerance = 0.05) {
    return through(job, [&](ByteSource& source, ByteSink& sink) {
        postprocess::weld(source, sink, tolerance);
    });
}

/// The corners of the way that Marlin would take.
std::vector<Vec3> wayOf(const std::string& job) {
    StringSource source(job);
    gcode::JobReader reader(source);
    std::vector<Vec3> way{{}};
    while (const gcode::JobLine* line = reader.next()) {
        if (line->effect.move) {
            line->effect.move->forEachPiece([&](const Vec3& end) { way.push_back(end); });
        }
    }
    return way;
}

double distanceToPiece(const Vec3& point, const Vec3& from, const Vec3& to) {
    const Vec3 piece = to - from;
    const double along =
        from == to ? 0 : std::clamp(dot(point - from, piece) / dot(piece, piece), 0.0, 1.0);
    return distance(point, from + piece * along);
}

/// How far the corners and the middles of one way get from another.
double strayOf(const std::vector<Vec3>& way, const std::vector<Vec3>& other) {
    double furthest = 0;
    for (std::size_t corner = 1; corner < way.size(); ++corner) {
        for (const Vec3& point : {way[corner], (way[corner - 1] + way[corner]) * 0.5}) {
            double nearest = Box::kFar;
            for (std::size_t piece = 1; piece < other.size(); ++piece) {
                nearest = std::min(nearest, distanceToPiece(point, other[piece - 1], other[piece]));
            }
            furthest = std::max(furthest, nearest);
        }
    }
    return furthest;
}

/// Bends of changing radius and flow, with noise, corners and slopes, in absolute E.
std::string wanderingJob(unsigned seed) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    std::string job = "G28\nG1 X100 Y100 Z1 F3000\n";
    Vec3 place{100, 100, 1};
    double heading = 0;
    double filament = 0;
    for (int bend = 0; bend < 5; ++bend) {
        const double step = between(0.05, 1.5);
        const double turn = between(-0.3, 0.3);
        const double flow = between(0.02, 0.08);
        const double noise = bend % 2 == 0 ? 0 : between(0, 0.04);
        const double rise = bend % 3 == 0 ? between(0, 0.02) : 0;
        heading += bend == 3 ? between(-3, 3) : 0;
        for (int move = 0; move < 25; ++move) {
            heading += turn;
            place = place + Vec3{step * std::cos(heading), step * std::sin(heading), rise};
            filament += step * flow;
            job += fmt::format("G1 X{:.3f} Y{:.3f} Z{:.3f} E{:.5f}\n",
                               place.x + between(-noise, noise), place.y, place.z, filament);
        }
    }
    return job;
}

}  // namespace

TEST_CASE("a finely cut circle or spiral welds to under 3 % of its lines") {
    const std::string vase = test::spiral(30, 360, 20, [](double turn) { return 0.2 * turn; });
    for (const std::string& job :
         {test::circle(20, 360), test::circle(2, 200), test::circle(80, 5000), vase}) {
        const std::string arcs = welded(job);
        CHECK(commandsOf(arcs).size() * 100 < commandsOf(job).size() * 3);
        CHECK(analyzeText(welded(kStart + job)).filamentMm ==
              Approx(analyzeText(kStart + job).filamentMm));
    }
}

TEST_CASE("welding keeps the path within its tolerance, and all of the plastic") {
    for (unsigned seed = 0; seed < 24; ++seed) {
        INFO("seed ", seed);
        const double tolerance = seed % 2 == 0 ? 0.05 : 0.01;
        const std::string job = wanderingJob(seed);
        const std::string arcs = welded(job, tolerance);
        CHECK(analyzeText(arcs).arcs > 0);
        CHECK(strayOf(wayOf(arcs), wayOf(job)) <= tolerance);
        CHECK(strayOf(wayOf(job), wayOf(arcs)) <= tolerance);
        CHECK(analyzeText(arcs).filamentMm == Approx(analyzeText(job).filamentMm));
    }
}

TEST_CASE("what an arc cannot stand for is left as it is") {
    const auto bend = [](const std::string& third) {
        return "G1 X10 Y0 Z1 F900\nG1 X9.95 Y1 E.1\nG1 X9.8 Y1.99 E.1\n" + third + "\n";
    };
    const std::string third = "G1 X9.55 Y2.96 E.1";
    CHECK(commandsOf(welded(kStart + bend(third))).back().starts_with("G3 X9.55 Y2.96 I"));
    const std::vector<std::string> jobs{
        kStart + bend(third + " F600"),        kStart + bend(third + " A5"),
        kStart + bend(third + " Z2"),          kStart + bend("G1 X9.55 Y2.96 E.2"),
        kStart + bend("M106\n" + third),       kStart + bend(";TYPE:FILL\n" + third),
        kStart + "G20\n" + bend(third),        kStart + test::circle(20, 12),
        "; " + std::string(30'000, 'x') + "\n"};
    for (const std::string& job : jobs) {
        CHECK(welded(job) == job);
    }
}

TEST_CASE("arcs become lines on the same way, in every mode") {
    for (const char* modes : {"G90\nM82\n", "G90\nM83\n", "G91\n", "G20\nG91\n", "G92 X7 E3\n"}) {
        const std::string job = std::string("G1 X20 Y20\n") + modes +
                                "G2 X3 Y4 Z1 R30 E4 F900\nG3 I1 J1 E6\nG1 X1 E7\n";
        const std::string lines =
            through(job, [](auto& source, auto& sink) { postprocess::flattenArcs(source, sink); });
        const auto way = wayOf(lines);
        const auto wanted = wayOf(job);
        CHECK(analyzeText(lines).arcs == 0);
        REQUIRE(way.size() == wanted.size());
        for (std::size_t corner = 0; corner < way.size(); ++corner) {
            CHECK(distance(way[corner], wanted[corner]) < 1e-3);
        }
        CHECK(analyzeText(lines).filamentMm == Approx(analyzeText(job).filamentMm));
        CHECK(analyzeText(lines).seconds == Approx(analyzeText(job).seconds).epsilon(0.02));
    }
}

TEST_CASE("a pause goes before the first plastic at its height, not at a hop or a purge") {
    const std::string below =
        "M83\nG1 Z15\nG1 X9 E9\nG1 Z0.2\nG1 X1 E1\nG1 Z1\nG1 Z0.2\nG1 X2 E1\nG1 Z0.4\n";
    const std::string above = "G1 X3 E1\nG1 Z0.2\nG1 X4 E1\nG1 Z0.4\nG1 X5 E1\n";
    const auto pausedAt = [&](double z, bool found) {
        return through(below + above, [&](ByteSource& source, ByteSink& sink) {
            CHECK(postprocess::insertAtHeight(source, sink, z, "M600") == found);
        });
    };
    CHECK(pausedAt(0.4, true) == below + "M600\n" + above);
    CHECK(pausedAt(0.3, true) == below + "M600\n" + above);
    CHECK(pausedAt(0.5, false) == below + above);
}
