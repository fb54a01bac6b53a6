#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

TEST_CASE("a halt fails the job with its first cause") {
    for (const char* cause :
         {"Error:Thermal Runaway, system stopped! Heater_ID: E0", "echo:Homing Failed"}) {
        Rig rig;
        rig.printSome();
        rig.marlin().kill(cause, rig.now);
        CHECK(rig.finish() == JobOutcome::Failed);
        checkContains(rig.ended->reason, cause[0] == 'E' ? "Thermal Runaway" : "Homing Failed");
        CHECK(rig.status.state == PrinterState::Error);
        CHECK(rig.raised(AlarmKind::Halted));
    }
}

TEST_CASE("a host that dies for good leaves no heater on") {
    Rig rig;
    rig.printSome();
    rig.crash();
    rig.runFor(14min);
    CHECK(!rig.marlin().heaters().allOff());
    rig.runFor(2min);
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("the inactivity shutdown fires in no heat-up, dwell or wait, and not after the job") {
    Rig rig({.build = {.emergencyParser = true}, .speed = 0.2},
            {.timeouts = {.pauseCoolAfter = 3000}});
    rig.start({"M190 S120", "G4 S400", "M0 S400", "G28", "M140 S0"});
    CHECK(rig.finish() == JobOutcome::Done);
    rig.runFor(1h);
    CHECK(!rig.marlin().isKilled());
    CHECK(!rig.marlin().holdsMotors(rig.now));
}

TEST_CASE("a long pause cools the nozzle and then the bed, holds the motors, and reheats") {
    Rig rig;
    rig.printSome();
    rig.driver->pause(rig.now);
    rig.runFor(595s);
    CHECK(rig.nozzle().target() == 200);
    rig.runFor(10s);
    CHECK(rig.nozzle().target() == 0);
    CHECK(rig.raised(AlarmKind::NozzleOff));
    rig.runFor(6590s);
    CHECK(rig.bed().target() == 50);
    rig.runFor(10s);
    CHECK(rig.bed().target() == 0);
    CHECK(rig.alarms.size() == 2);
    CHECK(rig.marlin().holdsMotors(rig.now));

    rig.executed.clear();
    rig.driver->resume(rig.now);
    REQUIRE(rig.runUntil(
        [&] { return !rig.executed.empty() && rig.executed.back().starts_with('G'); }));
    CHECK(rig.nozzle().temperature(rig.now) == 200);
    CHECK(rig.bed().temperature(rig.now) == 50);
    CHECK(rig.finish() == JobOutcome::Done);
}

TEST_CASE("an M0 that nobody answers becomes a parked pause with the nozzle off") {
    Rig rig({.build = {.emergencyParser = true, .hostActions = true}});
    rig.start({"M109 S200", "G28", "G1 X50 Y50 Z1", "M0 Add the nut", "G1 X60 E1"});
    rig.runFor(1h);
    CHECK(rig.nozzle().target() == 0);
    CHECK(rig.marlin().state().position == Vec3{10, 190, 6});
    CHECK(rig.status.question.value().text == "Add the nut");
    rig.driver->answer(0, rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.nozzle().temperature(rig.now) == 200);
}

TEST_CASE("a filament change that nobody answers ends with the bed off") {
    Rig rig({.build = {.emergencyParser = true, .hostActions = true}});
    rig.start({"M140 S60", "G28", "M600", "G1 X60"});
    rig.runFor(119min);
    CHECK(rig.paused);
    CHECK(rig.finish() == JobOutcome::Interrupted);
    rig.runFor(1s);
    CHECK(rig.marlin().heaters().allOff());
    CHECK(rig.raised(AlarmKind::BedOff));
}

TEST_CASE("an interrupted job keeps its bed warm for two hours") {
    Rig rig;
    rig.printSome();
    rig.unplug();
    rig.runFor(200s);
    rig.replug();
    rig.runFor(119min);
    CHECK(rig.bed().target() == 50);
    rig.runFor(2min);
    CHECK(rig.marlin().heaters().allOff());
    CHECK(rig.raised(AlarmKind::BedOff));
    CHECK(!rig.marlin().isKilled());
}

TEST_CASE("an idle printer's heaters go off after 15 minutes, whoever turned them on") {
    Rig rig;
    rig.settle();
    rig.runFor(1h);
    CHECK(rig.alarms.empty());
    rig.bed().setTarget(60, rig.now);
    rig.runFor(10min);
    rig.driver->sendCommands({"M104 S200"}, rig.now);
    rig.runFor(14min);
    CHECK(rig.bed().target() == 60);
    rig.runFor(2min);
    CHECK(rig.marlin().heaters().allOff());
    CHECK(rig.raised(AlarmKind::IdleOff));
}

TEST_CASE("a tuning that was broken off in silence leaves the timers running") {
    Rig rig;
    rig.settle();
    rig.hear("PID Autotune start\n");
    rig.bed().setTarget(60, rig.now);
    rig.runFor(17min);
    CHECK(rig.bed().target() == 0);
}

TEST_CASE("a printer that will not take the order to cool is halted") {
    Rig rig({.build = {.emergencyParser = true}});
    rig.start({"M140 S60", "M0"});
    rig.runFor(10s);
    rig.editOutput = [](std::string& bytes) {
        replaceOnce("M108", "")(bytes);
    };
    rig.driver->cancel(rig.now);
    rig.runFor(299s);
    CHECK(rig.bed().target() == 60);
    rig.runFor(3s);
    CHECK(rig.marlin().isKilled());
}

TEST_CASE("when temperature reports stop, the job fails with the heaters off") {
    Rig rig;
    rig.start(sampleJob(5000));
    SUBCASE("in a heat-up") {
        rig.runFor(10s);
    }
    SUBCASE("while printing") {
        rig.runFor(100s);
    }
    rig.editReplies = eachLine([](const std::string& line) -> std::string {
        if (line.starts_with("ok T:")) {
            return "ok";
        }
        return line.starts_with("T:") ? "" : line;
    });
    const Time start = rig.now;
    CHECK(rig.finish() == JobOutcome::Failed);
    CHECK(rig.runUntil([&] { return rig.marlin().heaters().allOff(); }, 2s));
    CHECK(rig.now - start < 25s);
    rig.runFor(10min);
    CHECK(rig.alarms.size() == 1);
    CHECK(rig.raised(AlarmKind::NoTemperatures));
}

TEST_CASE("a hot printer that falls silent fails the job, and is told to cool unchecked") {
    Rig rig;
    rig.printSome();
    rig.editReplies = [](std::string& bytes) {
        bytes.clear();
    };
    CHECK(rig.finish() == JobOutcome::Failed);
    checkContains(rig.ended->reason, "not answered for 30 s");
    rig.runFor(1s);
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("a heater that sticks on fails the job, and gets M112 when it climbs on") {
    Rig rig;
    rig.start(sampleJob(5000));
    rig.runFor(100s);
    rig.nozzle().fail(sim::Heater::Fault::StuckOn, rig.now);
    CHECK(rig.finish() == JobOutcome::Failed);
    checkContains(rig.ended->reason, "The nozzle has climbed to 22");
    rig.runFor(1s);
    CHECK(rig.marlin().heaters().allOff());
    CHECK(!rig.marlin().isKilled());
    CHECK(rig.runUntil([&] { return rig.marlin().isKilled(); }, 10s));
    CHECK(rig.nozzle().temperature(rig.now) < 245);
}

TEST_CASE("a heater that dies fails the job, before or after it reached its target") {
    for (const Duration delay : std::vector<Duration>{20s, 100s}) {
        Rig rig;
        rig.start(sampleJob(5000));
        rig.runFor(delay);
        rig.nozzle().fail(sim::Heater::Fault::Dead, rig.now);
        CHECK(rig.finish() == JobOutcome::Failed);
        checkContains(rig.ended->reason, delay == 20s ? "stays at" : "has fallen to");
        rig.runFor(1min);
        CHECK(rig.marlin().heaters().allOff());
        CHECK(!rig.marlin().isKilled());
    }
}

TEST_CASE("ordinary changes of temperature raise no alarm") {
    Rig rig({.build = {.hotends = 2, .chamber = true}});
    rig.start({"M141 S50", "M104 T1 S250", "M190 S110", "M109 S260", "M104 S180", "G4 S200", "T1",
               "M109 R150", "M104 S240", "G4 S5", "M104 S0", "M190 R40", "G4 S600"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.alarms.empty());
    CHECK(rig.temperatures.tools[0].target == 180);
    CHECK(rig.temperatures.tools[1].target == 0);
    CHECK(rig.temperatures.chamber == Reading{50, 50});
}

TEST_CASE("firmware without thermal protection is marked, and firmware that does not say is not") {
    Rig unprotected({.build = {.thermalProtection = false}});
    unprotected.settle();
    checkContains(unprotected.status.warnings.at(0), "no thermal protection");
    Rig old;
    old.editReplies =
        eachLine([](const std::string& line) { return line.starts_with("Cap:") ? "" : line; });
    old.settle();
    CHECK(old.status.warnings.empty());
}
