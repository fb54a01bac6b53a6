#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

TEST_CASE("a pause parks, and a resume restores everything, whatever was done meanwhile") {
    Rig rig;
    rig.printSome();
    const gcode::MachineState before = rig.marlin().state();
    const std::size_t linesBefore = rig.commandsRun().size();
    rig.driver->pause(rig.now);
    rig.runFor(30s);
    CHECK(rig.status.state == PrinterState::Paused);
    CHECK(rig.marlin().state().position == Vec3{10, 190, 5.3});

    rig.driver->sendCommands({"M104 S0", "M107", "G91", "G1 X20 E9 F100", "G92 X0 E77", "M83"},
                             rig.now);
    rig.runFor(120s);
    rig.executed.clear();
    rig.driver->resume(rig.now);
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

TEST_CASE("a leaning head crosses the part upright, and comes back as it stood") {
    SessionSettings settings;
    settings.machine.head = {.rotationAxis = 'A', .tiltAxis = 'B', .endless = true};
    Rig rig({}, settings);
    Lines job{"G28", "M109 S200", "G1 X50 Y50 Z30 A3645 B90 F60000", "G1 X51 E1"};
    job.insert(job.end(), 50, "G4 S1");
    rig.start(job);
    REQUIRE(rig.runUntil([&] { return !rig.executed.empty() && rig.executed.back() == "G4 S1"; }));
    const auto movesAfter = [&](const auto& order) {
        rig.executed.clear();
        order();
        rig.runFor(10s);
        Lines moves = rig.commandsRun();
        std::erase_if(moves, [](const std::string& line) {
            return !line.starts_with('G') || line.find_first_of("XZAB") == std::string::npos;
        });
        return moves;
    };
    const Lines parking{"G1 Z50 F600", "G1 B0 F3600", "G92 A45", "G1 X10 Y190 F3000"};

    SUBCASE("a cancel") {
        CHECK(movesAfter([&] { rig.driver->cancel(rig.now); }) == parking);
    }
    SUBCASE("a pause, with a crash in it") {
        CHECK(movesAfter([&] { rig.driver->pause(rig.now); }) == parking);
        rig.driver->sendCommands({"G1 A10 B20"}, rig.now);
        rig.runFor(10s);
        rig.crash();
        rig.restart();
        rig.runFor(10s);
        CHECK(movesAfter([&] { rig.driver->resume(rig.now); }) ==
              Lines{"G1 Z50 F600", "G1 B0 F3600", "G1 X51 Y50 F3000", "G1 A45 F3600", "G92 A3645",
                    "G1 B90 F3600", "G1 Z30 F600"});
    }
}

TEST_CASE("a pause before homing moves nothing") {
    Rig rig;
    rig.start(sampleJob(5));
    rig.runFor(5s);
    rig.driver->pause(rig.now);
    rig.runFor(200s);
    CHECK(rig.commandsRun() == Lines{"M140 S50", "M109 S200"});
}

TEST_CASE("a cancel turns heaters and fan off, and lifts the nozzle") {
    Rig rig({.build = {.hotends = 2, .chamber = true}});
    rig.printSome();
    rig.driver->sendCommands({"M104 T1 S180", "M141 S40"}, rig.now);
    rig.settle();
    rig.driver->cancel(rig.now);
    rig.settle();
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
        rig.driver->cancel(rig.now);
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
    rig.driver->emergencyStop();
    CHECK(rig.runUntil([&] { return rig.marlin().isKilled(); }, 1500ms));
    CHECK(rig.ended->outcome == JobOutcome::Failed);
    CHECK(rig.status.state == PrinterState::Error);

    rig.marlin().reboot(rig.now);
    CHECK(rig.runUntil([&] { return rig.status.state == PrinterState::Idle; }, 1s));
}

TEST_CASE("a cancel ends a long dwell within a second, and a whole one lasts its time") {
    Rig rig;
    rig.start({"M140 S60", "G4 S1200.5", "G28"});
    const Time start = rig.now;
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(toSeconds(rig.now - start) == doctest::Approx(1200.5 + 8).epsilon(0.0001));

    rig.start({"M140 S60", "G4 S1200", "G28"});
    rig.runFor(100'300ms);
    rig.driver->cancel(rig.now);
    CHECK(rig.runUntil([&] { return rig.cooled; }, 1s));
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("a person's M108 ends a wait") {
    Rig rig;
    rig.settle();
    rig.driver->sendCommands({"M190 S110"}, rig.now);
    rig.runFor(5s);
    rig.driver->sendCommands({"M108", "M140 S0"}, rig.now);
    CHECK(rig.runUntil([&] { return rig.bed().target() == 0; }, 1s));
}

TEST_CASE("the printer's own scripts run at their occasions") {
    SessionSettings settings;
    for (std::size_t hook = 0; hook < kScriptHooks; ++hook) {
        settings.scripts.at(hook) = {"M117 " + std::string(kScriptHookNames.names.at(hook))};
    }
    Rig rig({}, settings);
    const auto messages = [&] {
        Lines shown = rig.executed;
        std::erase_if(shown, [](const std::string& line) { return !line.starts_with("M117"); });
        return shown;
    };
    rig.settle();
    CHECK(messages() == Lines{"M117 connect"});

    rig.printSome();
    rig.driver->pause(rig.now);
    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Ejected);
    CHECK(messages() == Lines{"M117 start", "M117 pause", "M117 resume", "M117 end", "M117 eject"});

    rig.printSome();
    rig.driver->cancel(rig.now);
    rig.settle();
    CHECK(messages() == Lines{"M117 start", "M117 cancel"});
}

TEST_CASE(
    "a pause in the last moves keeps the part on the bed, and one in the ejection the queue") {
    for (const std::string pausedAt : {"G1 X100 F60", "G1 Y100 F60"}) {
        SessionSettings settings;
        settings.scripts.at(static_cast<std::size_t>(ScriptHook::Eject)) = {"G1 Y100 F60"};
        Rig rig({}, settings);
        const auto ran = [&](const std::string& command) {
            return std::ranges::count(rig.executed, command) > 0;
        };
        rig.start({"G28", "G1 X100 F60"});
        REQUIRE(rig.runUntil([&] { return ran(pausedAt); }));
        rig.runFor(5s);
        rig.driver->pause(rig.now);
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(ran("G1 Y100 F60") == (pausedAt == "G1 Y100 F60"));
    }
}

TEST_CASE("a firmware's prompts are a pause and questions, whose answers get past the wait") {
    Rig rig(usbLink({.emergencyParser = true, .hostActions = true}));
    rig.start({"G28", "M0 Add the nut", "M600", "G1 X5"});
    for (const Question& question :
         {Question{"Add the nut", {"Continue"}}, Question{"Nozzle Parked", {"Continue"}},
          Question{"Paused", {"PurgeMore", "Continue"}}}) {
        rig.runFor(100s);
        rig.hear(
            "//action:prompt_begin Note\n//action:prompt_button Dismiss\n//action:prompt_show\n");
        CHECK(rig.paused);
        CHECK(rig.status.question == question);

        // The firmware will not ask again, so the question must outlive the daemon.
        rig.crash();
        rig.restart();
        rig.runFor(5s);
        CHECK(rig.status.question == question);
        rig.driver->answer(question.choices.size() - 1, rig.now);
    }
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() ==
          Lines{"G28", "M0 Add the nut", "M876 S0", "M600", "M876 S0", "M876 S1", "G1 X5"});
    CHECK(!rig.status.question);
}

TEST_CASE("a pause that the firmware only announced outlives the daemon") {
    Rig rig;
    rig.printSome();
    rig.hear("//action:paused filament_runout\n");
    rig.runFor(5s);
    const Lines before = rig.commandsRun();
    rig.crash();
    rig.restart();
    rig.runFor(1min);
    CHECK(rig.status.state == PrinterState::Paused);
    CHECK(rig.commandsRun() == before);
    rig.hear("//action:resumed\n");
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == sampleJob(200));
}

TEST_CASE("an emergency stop in an outage keeps the print from going on") {
    Rig rig;
    rig.printSome();
    rig.unplug();
    rig.driver->emergencyStop();
    CHECK(rig.finish() == JobOutcome::Failed);
    rig.replug();
    CHECK(rig.runUntil([&] { return rig.marlin().heaters().allOff(); }, 5s));
}

TEST_CASE("M0 with no prompt is a question too, and resume ends it") {
    Rig rig({.build = {.emergencyParser = true}});
    rig.start({"M0", "G28"});
    rig.runFor(10s);
    CHECK(rig.status.question == Question{"The printer is waiting for you.", {"Continue"}});
    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
}

TEST_CASE("where the firmware does not know M0 or M600, the host pauses in its place") {
    for (const char* stop : {"M0 Add the nut", "M600"}) {
        Rig rig;
        rig.start({"G28", "G1 X50 Y50 Z1", stop, "G1 X60"});
        rig.runFor(100s);
        CHECK(rig.paused);
        CHECK(rig.marlin().state().position == Vec3{10, 190, 6});
        checkContains(rig.status.question.value().text,
                      stop[1] == '0' ? "Add the nut" : "filament");
        rig.driver->answer(0, rig.now);
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.marlin().state().position == Vec3{60, 50, 1});
    }
}

TEST_CASE("the firmware can ask for a pause, a resume and a cancel") {
    Rig rig;
    rig.printSome();
    rig.hear("//action:pause filament_runout 0\n");
    rig.settle();
    CHECK(rig.marlin().state().position.z == 5.3);
    checkContains(rig.status.question.value().text, "run out");
    rig.hear("// action:resume\n");
    CHECK(!rig.paused);
    rig.hear("//action:cancel\n");
    CHECK(rig.finish() == JobOutcome::Cancelled);
}

TEST_CASE("a cancel gets past a wait for a person, and parks") {
    for (const char* stop : {"M0", "M600"}) {
        Rig rig({.build = {.emergencyParser = true, .hostActions = true}});
        rig.start({"M104 S200", "G28", "G1 X50 Y50 Z1", stop, "G1 X60"});
        rig.runFor(30s);
        rig.driver->cancel(rig.now);
        CHECK(rig.runUntil([&] { return rig.cooled; }, 3s));
        rig.settle();
        CHECK(rig.marlin().heaters().allOff());
        CHECK(rig.marlin().state().position == Vec3{10, 190, 6});
        CHECK(!rig.status.question);
    }
}
