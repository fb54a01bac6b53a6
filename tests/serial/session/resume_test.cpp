#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

Lines relativeJob() {
    Lines job{"G28", "G91"};
    job.insert(job.end(), 40, "G1 X1 F6000");
    return job;
}

Lines layeredJob() {
    Lines job{"M140 S60", "M109 S210", "G28", "M420 S1", "G90", "M82", "M106 S99"};
    for (int layer = 1; layer <= 10; ++layer) {
        job.push_back("G1 X50 Y50 Z" + std::to_string(layer) + " F3000");
        for (int move = 1; move <= 30; ++move) {
            job.push_back("G1 X" + std::to_string(50 + move) + " E" +
                          std::to_string(100 * layer + move));
        }
    }
    return job;
}

bool anyMove(const Lines& commands) {
    return std::ranges::any_of(commands,
                               [](const std::string& line) { return line.starts_with('G'); });
}

}  // namespace

TEST_CASE("a crash that cuts a line at any byte neither loses it nor runs it twice") {
    for (std::size_t length = 0; length <= 22; ++length) {
        INFO("cut after ", length, " bytes");
        Rig rig(usbLink());
        rig.start(relativeJob());
        bool cut = false;
        rig.editOutput = [&](std::string& bytes) {
            cut = bytes.starts_with("N30 ");
            bytes = cut ? bytes.substr(0, length) : bytes;
        };
        REQUIRE(rig.runUntil([&] { return cut; }));
        rig.crash();
        rig.editOutput = [](std::string&) {
        };
        rig.runFor(1s);
        rig.restart();
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.marlin().state().position.x == 40);
    }
}

TEST_CASE("restarts in a heat-up leave room for a cancel") {
    Rig rig(usbLink());
    rig.start({"M190 S120", "G28"});
    for (int restarts = 0; restarts < 6; ++restarts) {
        rig.runFor(10s);
        rig.crash();
        rig.restart();
    }
    rig.runFor(5s);
    CHECK(rig.status.state == PrinterState::Printing);
    rig.driver->cancel(rig.now);
    CHECK(rig.runUntil([&] { return rig.cooled; }, 2s));
}

TEST_CASE("a pause outlives a crash, also one in the middle of parking") {
    Rig rig(usbLink());
    rig.printSome();
    rig.driver->pause(rig.now);
    REQUIRE(rig.runUntil([&] { return rig.executed.back() == "M83"; }));
    rig.crash();
    rig.restart();
    rig.runFor(30s);
    CHECK(rig.status.state == PrinterState::Paused);
    CHECK(rig.marlin().state().position == Vec3{10, 190, 5.3});
    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.marlin().state().position == Vec3{54, 52, 0.3});
    CHECK(rig.marlin().state().extruderPosition == 200);
}

TEST_CASE("an end that the daemon died before storing is told again") {
    Rig rig;
    rig.start({"G28"});
    rig.finish();
    rig.crash();
    rig.ended.reset();
    rig.executed.clear();
    rig.restart();
    CHECK(rig.finish() == JobOutcome::Done);
    rig.runFor(5s);
    CHECK(!anyMove(rig.executed));
}

TEST_CASE("a job that the driver never heard of has not started") {
    Rig rig;
    rig.settle();
    rig.crash();
    rig.file = "G28";
    rig.restart();
    CHECK(rig.finish() == JobOutcome::NotStarted);
}

TEST_CASE("an outage under the limit is bridged, with the motors held") {
    Rig rig({}, {.timeouts = {.resumeWithin = 600}});
    rig.printSome();
    rig.unplug();
    rig.runFor(590s);
    CHECK(rig.marlin().holdsMotors(rig.now));
    rig.replug();
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == sampleJob(200));
}

TEST_CASE("a job that cannot go on by itself is interrupted, with the nozzle off and no move") {
    Rig rig;
    rig.printSome();
    std::string cause;
    SUBCASE("too long an outage") {
        cause = "out of reach for more than 120 s";
        rig.unplug();
        rig.runFor(121s);
        rig.replug();
    }
    SUBCASE("too long without a daemon") {
        cause = "out of reach";
        rig.crash();
        rig.runFor(121s);
        rig.restart();
    }
    SUBCASE("a reset in the gap") {
        cause = "reset";
        rig.crash();
        rig.marlin().reboot(rig.now);
        rig.runFor(1s);
        rig.restart();
    }
    SUBCASE("a reboot of the host") {
        cause = "machine was restarted";
        rig.crash();
        rig.journal->entry->stale = true;
        rig.runFor(1s);
        rig.restart();
    }
    SUBCASE("a damaged journal") {
        cause = "lost its record";
        rig.crash();
        rig.journal->entry->bytes.pop_back();
        rig.runFor(1s);
        rig.restart();
    }
    rig.executed.clear();
    CHECK(rig.finish() == JobOutcome::Interrupted);
    checkContains(rig.ended->reason, cause);
    rig.runFor(60s);
    CHECK(rig.nozzle().target() == 0);
    CHECK(rig.bed().target() == (cause == "reset" ? 0 : 50));
    CHECK(!anyMove(rig.executed));
    CHECK(rig.raised(AlarmKind::Interrupted));
}

TEST_CASE("too long a gap in a filament change moves nothing, and ends with the heaters off") {
    Rig rig({.build = {.emergencyParser = true, .hostActions = true}});
    rig.start({"M104 S200", "G28", "G1 X50 Y50 Z1", "M600", "G1 X60"});
    rig.runFor(30s);
    rig.crash();
    rig.runFor(200s);
    rig.restart();
    CHECK(rig.finish() == JobOutcome::Interrupted);
    CHECK(!rig.ended->z);
    rig.runFor(10s);
    checkContains(rig.status.problem, "waiting for a person");
    rig.runFor(5min);
    CHECK(!text::contains(rig.written, "M108"));
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("a cancel in an outage cools the printer once it is back, even out of a heat-up") {
    Rig rig;
    rig.start({"M190 S120", "G28"});
    rig.runFor(5s);
    rig.unplug();
    rig.driver->cancel(rig.now);
    rig.runFor(5s);
    rig.replug();
    CHECK(rig.runUntil([&] { return rig.cooled; }, 5s));
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("a recovery heats, declares Z, lifts, homes X and Y only, and goes on from a layer") {
    const Lines job = layeredJob();
    Rig rig;
    rig.start(job);
    REQUIRE(rig.runUntil(
        [&] { return !rig.executed.empty() && rig.executed.back().ends_with("E625"); }));
    rig.marlin().reboot(rig.now);
    REQUIRE(rig.finish() == JobOutcome::Interrupted);
    CHECK(rig.ended->z == 6);

    StringSource source(rig.file);
    const auto layers = gcode::findLayers(source);
    source.seek(0);
    rig.written.clear();
    rig.start(job, Recovery{gcode::bookmarkBefore(source, layers.at(5).line), 6});
    CHECK(rig.finish() == JobOutcome::Done);

    Lines expected{"M140 S60",   "M104 S210",        "M190 S60",   "M109 S210",    "G21",
                   "G90",        "G92 Z6",           "M83",        "G1 E-2 F1800", "G1 Z11 F600",
                   "G28 X Y R0", "G1 X50 Y50 F3000", "G1 Z6 F600", "M83",          "G1 E2 F1800",
                   "G92 E530",   "M106 S99",         "G1 F3000",   "G90",          "M82"};
    expected.insert(expected.end(), std::ranges::find(job, "G1 X51 E601"), job.end());
    CHECK(rig.commandsRun() == expected);
    checkContains(rig.written, " M420 S1*");
}
