#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

void printSome(Rig& rig) {
    rig.start(sampleJob(200));
    REQUIRE(rig.runUntil([&] { return rig.executed.size() >= 60; }));
}

void settle(Rig& rig) {
    REQUIRE(rig.runUntil([&] { return rig.driver.settled(); }));
}

}  // namespace

TEST_CASE("a pause parks, and a resume restores everything, whatever was done meanwhile") {
    Rig rig;
    printSome(rig);
    const gcode::MachineState before = rig.marlin().state();
    const std::size_t linesBefore = rig.commandsRun().size();
    rig.driver.pause();
    rig.runFor(30s);
    CHECK(rig.status.state == PrinterState::Paused);
    CHECK(rig.marlin().state().position == Vec3{10, 190, 5.3});

    rig.driver.sendCommands({"M104 S0", "M107", "G91", "G1 X20 E9 F100", "G92 X0 E77", "M83"});
    rig.runFor(120s);
    rig.executed.clear();
    rig.driver.resume();
    const Lines job = sampleJob(200);
    REQUIRE(rig.runUntil([&] { return !rig.executed.empty() && rig.executed.back() == "M82"; }));
    const gcode::MachineState after = rig.marlin().state();
    CHECK(after.position == before.position);
    CHECK(after.shift == before.shift);
    CHECK(after.extruderPosition == before.extruderPosition);
    CHECK(after.mmPerMinute == before.mmPerMinute);
    CHECK(after.fan == before.fan);
    CHECK(!after.relativeMoves);
    CHECK(rig.temperatures.tools[0] == Reading{200, 200});

    rig.executed.clear();
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == Lines(job.begin() + static_cast<long>(linesBefore), job.end()));
}

TEST_CASE("a pause before homing moves nothing") {
    Rig rig;
    rig.start(sampleJob(5));
    rig.runFor(5s);
    rig.driver.pause();
    rig.runFor(200s);
    CHECK(rig.commandsRun() == Lines{"M140 S50", "M109 S200"});
}

TEST_CASE("a cancel turns heaters and fan off, and lifts the nozzle") {
    Rig rig({.build = {.hotends = 2, .chamber = true}});
    printSome(rig);
    rig.driver.sendCommands({"M104 T1 S180", "M141 S40"});
    settle(rig);
    rig.driver.stopJob(JobOutcome::Cancelled, "", rig.now);
    settle(rig);
    CHECK(rig.ended->outcome == JobOutcome::Cancelled);
    CHECK(rig.cooled);
    CHECK(rig.marlin().heaters().allOff());
    CHECK(rig.marlin().state().fan == 0);
    CHECK(rig.marlin().state().position.z == 5.3);
    CHECK(rig.status.state == PrinterState::Idle);
}

TEST_CASE("a cancel does not wait for a heat-up, however early it comes") {
    for (const Duration delay : std::vector<Duration>{0ms, 1ms, 3ms, 10s}) {
        Rig rig({.baud = 115'200, .roundTrip = 2ms});
        rig.start({"M190 S110", "G28"});
        rig.runFor(delay);
        rig.driver.stopJob(JobOutcome::Cancelled, "", rig.now);
        CHECK(rig.runUntil([&] { return rig.cooled; }, 1500ms));
        CHECK(rig.marlin().heaters().allOff());
        CHECK(std::ranges::count(rig.executed, "G28") == 0);
    }
}

TEST_CASE("an emergency stop passes a heat-up, and is repeated if it was lost") {
    Rig rig;
    rig.start({"M190 S110"});
    rig.runFor(5s);
    rig.editOutput = [lost = false](std::string& bytes) mutable {
        if (text::contains(bytes, "M112") && !std::exchange(lost, true)) {
            bytes.clear();
        }
    };
    rig.driver.emergencyStop();
    CHECK(rig.runUntil([&] { return rig.marlin().isKilled(); }, 1500ms));
    CHECK(rig.ended->outcome == JobOutcome::Failed);
    CHECK(rig.status.state == PrinterState::Error);

    rig.marlin().reboot(rig.now);
    CHECK(rig.runUntil([&] { return rig.status.state == PrinterState::Idle; }, 1s));
}

TEST_CASE("a halt fails the job with its first cause") {
    Rig rig;
    printSome(rig);
    rig.marlin().kill("Error:Thermal Runaway, system stopped! Heater_ID: E0", rig.now);
    CHECK(rig.finish() == JobOutcome::Failed);
    checkContains(rig.ended->reason, "Thermal Runaway");
    checkContains(rig.status.problem, "Thermal Runaway");
}

TEST_CASE("a reset, with or without a banner, interrupts the job and nothing moves after it") {
    for (const bool banner : {true, false}) {
        Rig rig({.build = {.bootBanner = banner}});
        printSome(rig);
        rig.marlin().reboot(rig.now);
        rig.executed.clear();
        CHECK(rig.finish() == JobOutcome::Interrupted);
        checkContains(rig.ended->reason, "reset");
        rig.runFor(10s);
        CHECK(rig.status.state == PrinterState::Idle);
        CHECK(std::ranges::none_of(rig.executed, [](auto& line) { return line.starts_with('G'); }));
    }
}

TEST_CASE("a printer that falls silent interrupts the job, and is cooled when it is back") {
    Rig rig;
    printSome(rig);
    rig.editReplies = [](std::string& bytes) {
        bytes.clear();
    };
    CHECK(rig.finish() == JobOutcome::Interrupted);
    checkContains(rig.ended->reason, "not answered");
    rig.editReplies = [](std::string&) {
    };
    CHECK(rig.runUntil([&] { return rig.cooled; }, 5s));
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("a line that is refused for ever fails the job by name, with the heaters off") {
    Rig rig;
    rig.start(sampleJob(50));
    rig.editOutput = [](std::string& bytes) {
        if (const auto at = bytes.find(" E20*"); at != std::string::npos) {
            bytes[at + 2] = '3';
        }
    };
    CHECK(rig.finish() == JobOutcome::Failed);
    checkContains(rig.ended->reason, "line 27");
    checkContains(rig.ended->reason, "G1 X56 Y59 E20");
    rig.runFor(5s);
    CHECK(rig.marlin().heaters().allOff());
}
