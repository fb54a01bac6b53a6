// Pauses that a job asks for, and those that a firmware makes by itself.
#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

/// Lays 2 mm, pauses, and lays 2 more.
Lines pausingWith(const Lines& pause) {
    Lines job = faultJob("m25.gcode");
    const auto place = job.erase(std::ranges::find(job, "M25"));
    job.insert(place, pause.begin(), pause.end());
    return job;
}

/// Relative E, so that a line that is lost or doubled shows in the filament.
Lines wall() {
    Lines job{"M140 S60", "M109 S215", "G28", "M83", "G1 X50 Y50 Z0.2 F1200"};
    for (int move = 1; move <= 200; ++move) {
        job.insert(job.end(), {move % 2 == 0 ? "G1 X50 E1" : "G1 X70 E1", "M204 P800", "M106 S9"});
    }
    return job;
}

}  // namespace

TEST_CASE("whatever means a pause is one on every firmware, and only a person ends it") {
    for (const sim::Firmware firmware : kFirmwares) {
        for (const char* pause : {"M0", "M1 Swap", "M25", "M125", "M226", "M600", "M601", "M2000",
                                  "M400 U1", "PAUSE", "@pause", ";@pause", ";PAUSE_PRINT"}) {
            INFO(static_cast<int>(firmware), ": ", std::string(pause));
            Rig rig(stock(firmware));
            rig.start(pausingWith({pause}));
            rig.runFor(40min);
            CHECK(rig.status.state == PrinterState::Paused);
            CHECK(rig.status.question.has_value());
            CHECK(rig.extrusions.size() == 4);
            CHECK(rig.nozzle().temperature(rig.now) < 50);
            CHECK(rig.bed().target() == 60);
            rig.crash();
            rig.restart();
            CHECK(rig.attendToEnd() == JobOutcome::Done);
            CHECK(rig.extrusions.size() == 8);
            CHECK(rig.marlin().filamentLaid() == doctest::Approx(4));
        }
    }
}

TEST_CASE("PrusaSlicer's comment and the command after it are one pause") {
    Rig rig;
    rig.start(pausingWith({";PAUSE_PRINT", "M117 Add the nut", "G1 X10", "M25"}));
    REQUIRE(rig.runUntil([&] { return rig.paused; }));
    rig.driver->resume(rig.now);
    CHECK(rig.runUntil([&] { return rig.ended.has_value(); }, 1min));
}

TEST_CASE("a pause in a script holds the rest of that script") {
    SessionSettings settings;
    settings.scripts.at(static_cast<std::size_t>(ScriptHook::Start)) = {"M0 Wipe it", "G28"};
    settings.scripts.at(static_cast<std::size_t>(ScriptHook::Resume)) = {"M0 Ready?", "M117 On"};
    Rig rig({}, settings);
    rig.start(sampleJob(200));
    rig.runFor(1min);
    CHECK(rig.status.question.value().text == "Wipe it");
    CHECK(rig.runs("G28") == 0);
    rig.driver->resume(rig.now);
    REQUIRE(rig.runUntil([&] { return rig.extrusions.size() > 20; }));
    rig.driver->pause(rig.now);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.runs("M117 On") == 1);
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(200));
}

TEST_CASE("a timed stop lasts its time on every firmware, and cools nothing") {
    for (const sim::Firmware firmware : kFirmwares) {
        for (const int seconds : {2, 20, 900}) {
            INFO(static_cast<int>(firmware), ": ", seconds);
            Rig rig(stock(firmware));
            rig.start({"M109 S200", "M117 Now", "M0 S" + std::to_string(seconds)});
            REQUIRE(rig.runUntil([&] { return rig.runs("M117 Now") == 1; }));
            const Time start = rig.now;
            CHECK(rig.finish() == JobOutcome::Done);
            CHECK(toSeconds(rig.now - start) == doctest::Approx(seconds).epsilon(0.05));
            CHECK(rig.alarms.empty());
        }
    }
}

TEST_CASE("a stop waits for a person even if its message holds what looks like a time") {
    for (const sim::Firmware firmware : kFirmwares) {
        for (const std::string message : {"Put in P2 nuts", "Swap to S1 spool", "Use the S100"}) {
            INFO(static_cast<int>(firmware), ": ", message);
            Rig rig(stock(firmware));
            rig.start(pausingWith({"M1 " + message}));
            rig.runFor(8min);
            REQUIRE(rig.paused);
            CHECK(rig.status.question.value().text == message);
            CHECK(rig.attendToEnd() == JobOutcome::Done);
        }
    }
}

TEST_CASE("a pause that is asked for in the last moves leaves no question behind") {
    Rig rig(stock(sim::Firmware::Prusa));
    rig.start({"G28", "G1 X100 F300"});
    REQUIRE(rig.runUntil([&] { return rig.written.find("M400") != std::string::npos; }));
    rig.hear("// action:pause\n");
    CHECK(rig.finish() == JobOutcome::Done);
    rig.runFor(5s);
    CHECK(!rig.status.question);
}

TEST_CASE("a wait for a pin is no pause, and no silence") {
    Rig rig(stock(sim::Firmware::Marlin110));
    rig.start(pausingWith({"M226 P11 S1"}));
    rig.runFor(20min);
    CHECK(rig.status.state == PrinterState::Printing);
    CHECK(rig.extrusions.size() == 4);
    CHECK(rig.raised(AlarmKind::StillHot));
    rig.marlin().pressKnob(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.alarms.size() == 1);
}

TEST_CASE("a stop that the firmware makes in silence is a question, which its knob answers too") {
    Rig rig(stock(sim::Firmware::Marlin110));
    rig.start(pausingWith({"M0 Add the magnet"}));
    REQUIRE(rig.runUntil([&] { return rig.marlin().waitsForKnob(); }));
    rig.runFor(3s);
    CHECK(rig.status.question == Question{"Add the magnet", {"Continue"}});
    rig.runFor(5min);
    rig.marlin().pressKnob(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
}

TEST_CASE("where only the knob can answer, the question says so") {
    for (const sim::Firmware firmware : {sim::Firmware::Creality116, sim::Firmware::Marlin20,
                                         sim::Firmware::Prusa, sim::Firmware::Buddy}) {
        INFO(static_cast<int>(firmware));
        Rig rig(stock(firmware));
        rig.start(pausingWith({"M600"}));
        REQUIRE(rig.runUntil([&] { return rig.status.question.has_value(); }));
        if (firmware < sim::Firmware::Prusa) {
            CHECK(!rig.status.question->atPrinter);
            rig.driver->resume(rig.now);
            rig.runFor(1min);
        }
        CHECK(rig.status.question.value().atPrinter);
        CHECK(rig.status.question.value().choices.empty());
        CHECK(text::contains(rig.written, "M108") == (firmware < sim::Firmware::Prusa));
    }
}

TEST_CASE("after a cancel in such a wait the printer is busy, and still asks for its knob") {
    for (const sim::Firmware firmware :
         {sim::Firmware::Creality116, sim::Firmware::Prusa, sim::Firmware::Buddy}) {
        INFO(static_cast<int>(firmware));
        Rig rig(stock(firmware));
        rig.start(pausingWith({"M600"}));
        REQUIRE(rig.runUntil([&] { return rig.status.question.has_value(); }));
        rig.driver->cancel(rig.now);
        rig.runFor(1min);
        CHECK(rig.status.question.value().atPrinter);
        CHECK(rig.status.firmwareWaits);
        CHECK((firmware == sim::Firmware::Buddy || !text::contains(rig.written, "M108")));
        checkContains(rig.status.busy, "waiting for a person");
        for (int press = 0; press < 6; ++press) {
            rig.marlin().pressKnob(rig.now);
            rig.runFor(30s);
        }
        CHECK(rig.cooled);
        CHECK(rig.status.busy.empty());
        CHECK(!rig.status.question);
    }
}

TEST_CASE("a nozzle that a menu keeps hot raises an alarm, and is never said to be off") {
    Rig rig(stock(sim::Firmware::Creality116));
    rig.start(pausingWith({"M600"}));
    REQUIRE(rig.runUntil([&] { return rig.status.question.has_value(); }));
    rig.driver->resume(rig.now);
    rig.runFor(15min);
    CHECK(rig.isHotAt(215));
    REQUIRE(rig.alarms.size() == 1);
    CHECK(rig.raised(AlarmKind::StillHot));
    CHECK(rig.finish() == JobOutcome::Interrupted);
    rig.runFor(1s);
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("an M0 that M108 does not end is never said to have cooled, and ends in a halt") {
    Rig rig(stock(sim::Firmware::Marlin20), {.dialect = Dialect::Marlin119});
    rig.start(pausingWith({"M0"}));
    rig.runFor(1h);
    CHECK(rig.raised(AlarmKind::StillHot));
    CHECK(!rig.raised(AlarmKind::NozzleOff));
    CHECK(rig.finish() == JobOutcome::Interrupted);
}

TEST_CASE("a pause that begins in a timed stop still cools") {
    Rig rig(stock(sim::Firmware::Creality116));
    rig.start(pausingWith({"M0 S60"}));
    REQUIRE(rig.runUntil([&] { return rig.paused; }));
    rig.hear("Error:Fan speed E0\n");
    rig.runFor(15min);
    CHECK(rig.paused);
    CHECK(rig.nozzle().target() == 0);
}

TEST_CASE("a filament change at the display does not end the pause that it is made in") {
    Rig rig;
    rig.printSome();
    rig.driver->pause(rig.now);
    rig.runFor(1min);
    rig.hear("//action:paused\n//action:resumed\n");
    rig.runFor(1min);
    CHECK(rig.paused);
    rig.hear("//action:resume\n");
    CHECK(rig.finish() == JobOutcome::Done);
}

TEST_CASE("an MK3S that asks to resume gets its M602") {
    Rig rig(stock(sim::Firmware::Prusa));
    rig.start(faultJob("m601.gcode"));
    rig.runFor(10min);
    checkContains(rig.written, " M79*");
    rig.hear("//action:resume\n");
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.runs("M602") == 1);
    CHECK(rig.extrusions.back().to.z == doctest::Approx(0.4));
}

TEST_CASE("a job's own pause turns its laser off") {
    Rig rig({.build = {.emergencyParser = true, .laser = true}});
    rig.start({"G28", "G1 X50 Y50 Z5", "M3 S200", "G1 X60", "M0", "G1 X70", "M5"});
    rig.runFor(1min);
    CHECK(rig.paused);
    CHECK(!rig.marlin().state().beam.isOn());
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.runs("M3 S200") == 2);
}

TEST_CASE("a second Continue does not break the reheating that the first has begun") {
    Rig rig({.build = {.emergencyParser = true, .nozzleTimeout = true}});
    rig.start(wall());
    REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 20; }));
    rig.marlin().runOutOfFilament();
    rig.runFor(10min);
    for (const Duration wait : std::vector<Duration>{1s, 9s, 0s}) {
        rig.driver->resume(rig.now);
        rig.runFor(wait);
    }
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(200));
    CHECK(!rig.raised(AlarmKind::ColdNozzle));
}

TEST_CASE("a firmware that parks by itself is left to it, and resumed by M602") {
    for (const sim::Firmware firmware : {sim::Firmware::Prusa, sim::Firmware::Buddy}) {
        for (const bool atKnob : {false, true}) {
            INFO(static_cast<int>(firmware), ", at the knob: ", atKnob);
            Rig rig(stock(firmware));
            rig.start(wall());
            REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 20; }));
            rig.marlin().pauseAtDisplay(rig.now);
            rig.runFor(3h);
            CHECK(rig.paused);
            CHECK(rig.marlin().heaters().allOff());
            if (atKnob) {
                rig.marlin().resumeAtDisplay(rig.now);
            } else {
                rig.driver->resume(rig.now);
            }
            const std::size_t laid = rig.extrusions.size();
            REQUIRE(rig.runUntil([&] { return rig.extrusions.size() > laid; }, 1h));
            CHECK(rig.isHotAt(215));
            CHECK(rig.bed().target() == 60);
            CHECK(rig.finish() == JobOutcome::Done);
            CHECK(rig.marlin().filamentLaid() == doctest::Approx(200));
            CHECK(!text::contains(rig.written, "G92 E"));
        }
    }
}

TEST_CASE("a cancel ends a pause of the firmware's own, so that the next job prints") {
    for (const sim::Firmware firmware : {sim::Firmware::Prusa, sim::Firmware::Buddy}) {
        Rig rig(stock(firmware));
        rig.start(faultJob("m601.gcode"));
        REQUIRE(rig.runUntil([&] { return rig.paused; }));
        rig.runFor(20s);
        rig.driver->cancel(rig.now);
        rig.runFor(1min);
        CHECK(rig.marlin().heaters().allOff());
        CHECK(rig.status.state == PrinterState::Idle);
        rig.driver->sendCommands({"G92 E0"}, rig.now);
        rig.start(sampleJob(20));
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.extrusions.size() == 20);
    }
}

TEST_CASE("lines that an MK3S takes back are served, past a marker and across a restart") {
    for (const bool runout : {true, false}) {
        for (const bool restarts : {false, true}) {
            INFO("runout: ", runout, ", restart: ", restarts);
            Rig rig(stock(sim::Firmware::Prusa));
            rig.start(wall());
            REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 50; }));
            rig.driver->sendCommands({"M105"}, rig.now);
            rig.runFor(2500ms);
            if (restarts) {
                rig.crash();
            }
            if (runout) {
                rig.marlin().runOutOfFilament();
            } else {
                rig.marlin().crash(rig.now);
            }
            rig.runFor(30s);
            if (restarts) {
                rig.restart();
            }
            rig.runFor(20min);
            CHECK(rig.paused == runout);
            CHECK(rig.attendToEnd() == JobOutcome::Done);
            CHECK(rig.runs("M204 P800") > 210);
            CHECK(rig.marlin().filamentLaid() == doctest::Approx(200));
            CHECK(rig.driver->health(rig.now).link.resends == 0);
        }
    }
}

TEST_CASE("a count that another program has left is not taken for a rewind") {
    Rig rig;
    rig.printSome();
    rig.unplug();
    rig.runFor(10s);
    rig.printer.write("\nM110 N30\n", rig.now);
    rig.runFor(1s);
    rig.replug();
    CHECK(rig.finish() == JobOutcome::Interrupted);
}

TEST_CASE("Buddy's runout, which only says that it is processing, is a pause") {
    Rig rig(stock(sim::Firmware::Buddy));
    rig.start(wall());
    REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 20; }));
    rig.marlin().runOutOfFilament();
    rig.runFor(2min);
    CHECK(rig.status.question.value().atPrinter);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
}

TEST_CASE("replies that run together are each understood") {
    const auto piecesOf = [](std::string_view line) {
        Lines pieces;
        while (!line.empty()) {
            pieces.emplace_back(takeReply(line));
        }
        return pieces;
    };
    for (const Lines& replies :
         {Lines{"//action:paused", "//action:paused"}, Lines{"ok", "// action:pause", "ok"},
          Lines{"echo:busy: processing", "Error:Probing Failed"},
          Lines{"T:200 /200 B:60 /60 @:0", "//action:cancel"}, Lines{"ok", "Resend: 5"},
          Lines{"echo:SD card ok", "//action:pause"},
          Lines{"echo:Unknown command: \"M9 //action:cancel\""},
          Lines{"//action:notification Error:halted //action:cancel"}}) {
        std::string line;
        for (const std::string& reply : replies) {
            line += reply;
        }
        CHECK(piecesOf(line) == replies);
    }

    Rig rig;
    rig.printSome();
    rig.hear("//action:paused//action:paused\n");
    rig.runFor(1min);
    CHECK(rig.paused);
    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
}
