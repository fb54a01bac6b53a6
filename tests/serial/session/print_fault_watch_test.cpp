// Between fatal and harmless: what pauses a job because it is being spoilt, and what must not.
#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

/// Has the printer say `message` before the `ok` of the first line that holds `command`.
void answerWith(Rig& rig, const std::string& command, const std::string& message) {
    rig.editReplies = [&rig, command, message, done = false](std::string& bytes) mutable {
        if (!done && text::contains(rig.written, command) && bytes.ends_with("ok\n")) {
            bytes.insert(0, message + "\n");
            done = true;
        }
    };
}

}  // namespace

TEST_CASE("a failed probe pauses the job before its next line, with an alarm that quotes it") {
    for (const sim::Firmware firmware : {sim::Firmware::Marlin119, sim::Firmware::Marlin21}) {
        sim::Options options = stock(firmware);
        options.build.probeFails = true;
        Rig rig(options);
        rig.start(faultJob("probe.gcode"));
        rig.runFor(5min);
        CHECK(rig.paused);
        CHECK(rig.runs("G1 Z0.2 F600") == 0);
        REQUIRE(rig.alarms.size() == 1);
        CHECK(rig.alarms[0].kind == AlarmKind::Spoilt);
        checkContains(text::toLower(rig.alarms[0].message), "error:probing failed");
        CHECK(rig.attendToEnd() == JobOutcome::Done);
    }
}

TEST_CASE("messages that spoil a print pause it") {
    for (const char* message :
         {"echo: too long extrusion prevented", "echo: cold extrusion prevented",
          "Error:G2/G3 bad parameters", "echo:endstops hit:  X:52.10", "echo:Home XY First",
          "Print fan speed is lower than expected", "Error:Fan speed E0"}) {
        INFO(std::string(message));
        Rig rig;
        rig.start(sampleJob(200));
        answerWith(rig, " E50*", message);
        rig.runFor(5min);
        CHECK(rig.paused);
        CHECK(rig.raised(AlarmKind::Spoilt));
    }
}

TEST_CASE("complaints about a healthy print do not pause it") {
    for (const auto& [command, message] :
         {std::pair("G28", "Error:Failed to enable Bed Leveling"),
          std::pair("G28", "echo:endstops hit:  Z:3.10"),
          std::pair(" E50*", "echo:endstops hit:  X:0.00"),
          std::pair(" E50*", "Error:volume.init failed"), std::pair(" E50*", "TM: error |1.5|>1.2"),
          std::pair(" E50*", "echo:enqueing \"M117 Probing failed\""),
          std::pair("E-3", "echo: cold extrusion prevented"),
          std::pair("E-3", "echo: too long extrusion prevented"),
          std::pair("G27", "echo:Home XYZ First")}) {
        INFO(std::string(message));
        Rig rig;
        Lines job = sampleJob(200);
        job.insert(job.end(), {"G1 E-3", "G27"});
        rig.start(job);
        answerWith(rig, command, message);
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.alarms.empty());
    }
}

TEST_CASE("an endstop that is hit in a travel pauses the job, unless no plastic follows") {
    for (const bool atEnd : {false, true}) {
        Rig rig;
        Lines job = sampleJob(200);
        job.insert(atEnd ? job.end() : job.begin() + 100, "G0 X190");
        rig.start(job);
        answerWith(rig, "X190", "echo:endstops hit:  X:155.00");
        rig.runFor(5min);
        CHECK(rig.raised(AlarmKind::Spoilt) == !atEnd);
        CHECK(rig.paused == !atEnd);
    }
}

TEST_CASE("neither a job's own text nor a firmware that names no targets pauses it") {
    Rig rig;
    Lines job = sampleJob(1000);
    job.insert(job.begin() + 100, "M118 E1 Probing failed earlier, fine now");
    rig.editReplies = eachLine([](const std::string& line) {
        return text::contains(line, "T:") ? line.substr(0, line.find("T:")) + "T:200.0 /0.0" : line;
    });
    rig.start(job);
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.alarms.empty());
}

TEST_CASE(
    "a pause for a cold nozzle neither retracts nor primes, and reheats however soon it ends") {
    Rig rig;
    rig.start({"M109 S200", "G28", "M83", "G1 X50 Y50 Z0.3", "G1 X60 E1", "G4 S5", "G4 S25",
               "G1 X70 E1"});
    REQUIRE(rig.runUntil([&] { return rig.runs("G4 S25") == 1; }));
    rig.nozzle().setTarget(0, rig.now);
    REQUIRE(rig.runUntil([&] { return rig.paused; }));
    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(2));
}

TEST_CASE("an MK3S's thermal anomaly raises an alarm, and the print goes on from its knob") {
    Rig rig(stock(sim::Firmware::Prusa));
    rig.printSome();
    rig.marlin().thermalAnomaly(rig.now);
    rig.runFor(5min);
    CHECK(rig.raised(AlarmKind::Spoilt));
    CHECK(rig.status.question.value().atPrinter);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.extrusions.back().to.z == doctest::Approx(0.3));
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(200));
}

TEST_CASE("nothing is extruded through a nozzle that something else has turned off") {
    Rig rig;
    rig.start(sampleJob(3000));
    REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 50; }));
    SUBCASE("at the display") {
        rig.nozzle().setTarget(0, rig.now);
    }
    SUBCASE("in the terminal") {
        rig.driver->sendCommands({"M104 S0"}, rig.now);
    }
    REQUIRE(rig.runUntil([&] { return rig.paused; }, 10s));
    CHECK(rig.raised(AlarmKind::ColdNozzle));
    rig.runFor(5min);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.alarms.size() == 1);
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(3000));
}

TEST_CASE("a nozzle that is turned down pauses the job only once it is too cold") {
    for (const double target : {180, 120}) {
        Rig rig;
        rig.start(sampleJob(3000));
        REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 50; }));
        rig.nozzle().setTarget(target, rig.now);
        rig.runFor(1min);
        CHECK(rig.paused == (target == 120));
        CHECK(rig.attendToEnd() == JobOutcome::Done);
        CHECK(rig.nozzle().target() == (target == 120 ? 200 : 180));
    }
}

TEST_CASE("the job's own temperatures pause nothing") {
    const Lines extrusions{"G1 X50 Y50 Z0.3 F600", "G1 X150 E1", "G4 S10", "G1 X50 E1"};
    for (const Lines& heating : {Lines{}, Lines{"M104 S200"}, Lines{"M302 P1", "M109 S90"},
                                 Lines{"M109 S200", "M104 S0", "G4 S25"}, Lines{"M109 S150"},
                                 Lines{"M109 S200", "M109 R100", "M104 S200"}}) {
        INFO(heating);
        Lines job{"G28", "M83"};
        job.insert(job.end(), heating.begin(), heating.end());
        job.insert(job.end(), extrusions.begin(), extrusions.end());
        Rig rig;
        rig.start(job);
        CHECK(rig.runUntil([&] { return rig.ended.has_value(); }, 10min));
        CHECK(rig.alarms.empty());
    }
}
