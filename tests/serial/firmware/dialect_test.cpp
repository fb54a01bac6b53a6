// Telling one firmware from another, and what is sent to each.
#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

Dialect dialectOf(const std::string& name, const std::string& capabilities = "") {
    Identity identity;
    identity.read("FIRMWARE_NAME:" + name + " SOURCE_CODE_URL:x.org/1.2 PROTOCOL_VERSION:1.0");
    for (const std::string_view capability : text::split(capabilities, " ")) {
        identity.read("Cap:" + std::string(capability) + ":0");
    }
    return identity.dialect();
}

/// 20 minutes of moves, with no wait for heat among them.
Lines twentyMinutes() {
    Lines job{"M109 S200", "G28", "M83", "G1 X50 Y50 Z0.3 F1200"};
    for (int move = 1; move <= 240; ++move) {
        job.emplace_back(move % 2 == 0 ? "G1 X50 E1" : "G1 X150 E1");
    }
    return job;
}

Lines tower() {
    Lines job{"M140 S60", "M109 S210", "M221 S95", "M204 P400", "M900 K0.1", "G28", "M83"};
    for (int layer = 1; layer <= 10; ++layer) {
        job.push_back("G1 X50 Y50 Z" + std::to_string(layer) + " F3000");
        job.insert(job.end(), {"G1 X90 E1", "G1 X50 E1", "G4 S1"});
    }
    return job;
}

}  // namespace

TEST_CASE("the dialect follows the capabilities before the name") {
    const std::string old = "EEPROM AUTOREPORT_TEMP PRINT_JOB";
    const std::string late = old + " VOLUMETRIC THERMAL_PROTECTION";
    const std::string two = late + " SDCARD HOST_ACTION_COMMANDS";
    CHECK(dialectOf("Marlin 1.1.0-RC8 (Github)") == Dialect::Marlin110);
    CHECK(dialectOf("Marlin Creality 3D", old) == Dialect::Creality116);
    CHECK(dialectOf("Marlin 1.1.9 (Github)", late) == Dialect::Marlin119);
    CHECK(dialectOf("Marlin 2.1.2 Pro", late) == Dialect::Marlin119);
    CHECK(dialectOf("Marlin V3.0.3 (Nov 28 2022 21:12:09)", two) == Dialect::Marlin20);
    CHECK(dialectOf("Marlin bugfix-2.1.x", two) == Dialect::Marlin20);
    CHECK(dialectOf("Marlin 2.1 (Jun 5 2022)", two) == Dialect::Marlin20);
    CHECK(dialectOf("Marlin 2.1.2.7 (Github)", two) == Dialect::Marlin21);
    CHECK(dialectOf("Marlin 2.1.1") == Dialect::Marlin21);
    CHECK(dialectOf("Prusa-Firmware 3.13.3 based on Marlin") == Dialect::Prusa);
    CHECK(dialectOf("Prusa-Firmware-Buddy 6.3.0 (Github)", late) == Dialect::Buddy);
    for (const char* name : {"Marlin V1; Sprinter/grbl mashup", "Marlin V3.0.3", "Klipper", ""}) {
        CHECK(dialectOf(name) == Dialect::Generic);
    }
}

TEST_CASE("each firmware is detected, and prints for 20 minutes after standing for 16") {
    for (const sim::Firmware firmware : kFirmwares) {
        const std::string name(sim::kFirmwareNames.at(static_cast<std::size_t>(firmware)));
        INFO(name);
        Rig rig(stock(firmware));
        rig.runFor(16min);
        CHECK(kDialectNames(rig.status.dialect.value()) == name);
        const bool guarded = firmware == sim::Firmware::Marlin21;
        CHECK(rig.status.warnings.empty() == guarded);
        rig.start(twentyMinutes());
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.marlin().filamentLaid() == doctest::Approx(240));
        CHECK(text::contains(rig.written, "M85") == guarded);
        CHECK(rig.alarms.empty());
    }
}

TEST_CASE("an unknown, silent or lying M115 still leads to a whole print") {
    for (const sim::Firmware firmware : kFirmwares) {
        for (const std::string name : {"", "FIRMWARE_NAME:Acme 7", "FIRMWARE_NAME:Marlin 2.0.9"}) {
            INFO(static_cast<int>(firmware), " as ", name);
            Rig rig(stock(firmware));
            rig.editReplies = eachLine([&](const std::string& line) -> std::string {
                const bool hidden = line.starts_with("Cap:") && name.empty();
                return line.starts_with("FIRMWARE_NAME") || hidden ? name : line;
            });
            rig.runFor(16min);
            Lines job = twentyMinutes();
            job.insert(job.begin() + 200, "M601");
            rig.start(job);
            CHECK(rig.attendToEnd() == JobOutcome::Done);
            CHECK(rig.marlin().filamentLaid() == doctest::Approx(240));
            if (!name.ends_with("2.0.9")) {
                checkContains(rig.status.warnings.at(0), "does not know this firmware");
            }
        }
    }
}

TEST_CASE("a board that says only ok to everything is named as the problem") {
    Rig rig;
    rig.editReplies =
        eachLine([](const std::string& line) { return line.starts_with("ok") ? "ok" : ""; });
    rig.runFor(30s);
    checkContains(rig.status.problem, "reports no temperatures");
}

TEST_CASE("a dialect that an admin has set wins over the detected one") {
    Rig rig({}, {.dialect = Dialect::Marlin20});
    rig.printSome();
    CHECK(rig.status.dialect == Dialect::Marlin20);
    CHECK(rig.capabilities.dialect == Dialect::Marlin21);
    CHECK(!text::contains(rig.written, "M85"));
}

TEST_CASE("a job's own motor timeout does not release the motors in a pause") {
    Rig rig(stock(sim::Firmware::Marlin119));
    rig.start({"G28", "G1 X50 Y50 Z1", "M84 S60", "M0", "G1 X60"});
    rig.runFor(1h);
    CHECK(rig.paused);
    CHECK(rig.marlin().holdsMotors(rig.now));
}

TEST_CASE("babystepping is offered only where the firmware has it") {
    for (const sim::Firmware firmware : kFirmwares) {
        INFO(static_cast<int>(firmware));
        Rig rig(stock(firmware));
        rig.settle();
        rig.driver->babystep(0.05, rig.now);
        rig.settle();
        const bool has = firmware == sim::Firmware::Marlin20 || firmware == sim::Firmware::Buddy;
        CHECK(rig.status.unsupported.contains(Feature::Babystep) == !has);
        CHECK(text::contains(rig.written, "M290 Z0.05") == has);
    }
}

TEST_CASE("progress goes by the command that the firmware really shows") {
    for (const auto& [firmware, command] :
         {std::pair(sim::Firmware::Creality116, "M117 42% 1h05m left"),
          std::pair(sim::Firmware::Prusa, "M73 P42 R65 Q42 S65"),
          std::pair(sim::Firmware::Buddy, "M73 P42 R65")}) {
        Rig rig(stock(firmware));
        rig.start({"G4 S5", "G4 S5"});
        rig.driver->showProgress(1, {42, 65});
        rig.finish();
        CHECK(std::ranges::count(rig.executed, command) == 1);
        for (const TrafficLine& line : rig.driver->terminal().after(0)) {
            CHECK(!text::contains(line.text, "MODE:"));
            CHECK(!text::contains(line.text, "M73"));
        }
    }
}

TEST_CASE("an MK3S's limits are those of its normal mode") {
    Rig rig(stock(sim::Firmware::Prusa));
    rig.settle();
    CHECK(rig.capabilities.limits.value().topSpeed[0] == 200);
    CHECK(rig.capabilities.limits.value().topAcceleration[0] == 1000);
}

TEST_CASE("a cancel in a heat-up is quick on every firmware") {
    for (const sim::Firmware firmware : kFirmwares) {
        INFO(static_cast<int>(firmware));
        Rig rig(stock(firmware));
        rig.start({"M190 S100", "G28"});
        rig.runFor(30s);
        rig.driver->cancel(rig.now);
        CHECK(rig.runUntil([&] { return rig.marlin().heaters().allOff(); }, 1s));
    }
}

TEST_CASE("each job starts at full speed and flow") {
    Rig rig;
    rig.start({"M220 S50", "M221 S80"});
    rig.finish();
    rig.start({"G28"});
    rig.finish();
    CHECK(rig.marlin().state().speedFactor == 1);
    CHECK(rig.marlin().state().flowFactor == 1);
}

TEST_CASE("G90 after M83 means after a pause what it meant before") {
    for (const sim::Firmware firmware : {sim::Firmware::Creality116, sim::Firmware::Prusa}) {
        for (const auto dialect : {std::optional<Dialect>(), std::optional(Dialect::Generic)}) {
            Rig rig(stock(firmware), {.dialect = dialect});
            rig.start(faultJob("m83-then-g90.gcode"));
            REQUIRE(rig.runUntil([&] { return rig.extrusions.size() >= 5; }));
            rig.driver->pause(rig.now);
            CHECK(rig.attendToEnd() == JobOutcome::Done);
            CHECK(rig.marlin().filamentLaid() == doctest::Approx(60));
        }
    }
}

TEST_CASE("a recovery from a pause comes down to its layer, with the job's settings") {
    for (const sim::Firmware firmware : kFirmwares) {
        INFO(static_cast<int>(firmware));
        Rig rig(stock(firmware));
        rig.start(tower());
        REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 6; }));
        rig.driver->pause(rig.now);
        rig.runFor(30s);
        rig.marlin().reboot(rig.now);
        REQUIRE(rig.finish() == JobOutcome::Interrupted);
        rig.settle();
        if (firmware == sim::Firmware::Marlin110) {
            checkContains(rig.status.unsupported.at(Feature::DescendInRecovery), "by hand");
            continue;
        }
        const double before = rig.marlin().filamentLaid();
        const double z = rig.ended->z.value();
        rig.crash();
        rig.restart();

        StringSource source(rig.file);
        const std::uint64_t line = gcode::findLayers(source).at(3).line;
        source.seek(0);
        rig.start(tower(), Recovery{gcode::bookmarkBefore(source, line), z});
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.extrusions.at(0).to.z == doctest::Approx(4));
        // Seven layers, and what the pause had retracted.
        CHECK(rig.marlin().filamentLaid() - before == doctest::Approx((14 + 2) * 0.95));
        CHECK(rig.runs("M204 P400") == 1);
        CHECK(rig.written.find("M900 K0.1") != rig.written.rfind("M900 K0.1"));
        CHECK(rig.runs("M211 S0") == rig.runs("M211 S1"));
    }
}

TEST_CASE("soft endstops that a recovery has lifted are restored however it ends") {
    Rig rig(stock(sim::Firmware::Marlin119));
    StringSource source("G28\nG1 X5 Z1 E1\n");
    rig.start(tower(), Recovery{gcode::bookmarkBefore(source, 2), 6});
    REQUIRE(rig.runUntil([&] { return rig.runs("M211 S0") == 1; }));
    SUBCASE("a cancel") {
        rig.driver->cancel(rig.now);
    }
    SUBCASE("a daemon that is away for too long") {
        rig.crash();
        rig.runFor(3min);
        rig.restart();
    }
    rig.runFor(2min);
    CHECK(rig.runs("M211 S1") == 1);
}

TEST_CASE("several feeders with one nozzle are reheated whichever is active") {
    sim::Options options = stock(sim::Firmware::Marlin21);
    options.build.singleNozzle = true;
    Rig rig(options);
    rig.start(faultJob("single-nozzle.gcode"));
    REQUIRE(rig.runUntil([&] { return rig.extrusions.size() >= 20; }));
    rig.driver->pause(rig.now);
    rig.runFor(30min);
    CHECK(rig.nozzle().target() == 0);
    rig.driver->sendInKnownModes({"M104 T0 S100"}, rig.now);
    rig.runFor(1s);
    CHECK(rig.nozzle().target() == 100);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(60));
}

TEST_CASE("a laser is off for every move of ours, and at any end") {
    Rig rig({.build = {.laser = true}});
    Lines job = faultJob("laser.gcode");
    std::erase(job, "M5");
    bool burnedElsewhere = false;
    bool missedItsOwn = false;
    rig.marlin().observe([&](std::string_view command, bool) {
        rig.executed.emplace_back(command);
        const bool own = std::ranges::count(job, command) > 0;
        const bool on = rig.marlin().state().beam.isOn();
        if (command.starts_with("G1 X") || command.starts_with("G1 Z")) {
            burnedElsewhere |= on && !own;
            missedItsOwn |= own && !on;
        }
    });
    rig.start(job);
    rig.runFor(40s);
    SUBCASE("a pause, and the end of the file") {
        rig.driver->pause(rig.now);
        rig.runFor(1min);
        CHECK(rig.marlin().state().position.x == 10);
        CHECK(rig.attendToEnd() == JobOutcome::Done);
    }
    SUBCASE("a cancel") {
        rig.driver->cancel(rig.now);
    }
    SUBCASE("an interruption") {
        rig.crash();
        rig.runFor(3min);
        rig.restart();
    }
    rig.runFor(1min);
    CHECK(rig.runs("M3 S255") >= 1);
    CHECK(!rig.marlin().state().beam.isOn());
    CHECK(!burnedElsewhere);
    CHECK(!missedItsOwn);
}

TEST_CASE("a job that cuts the board's power is done, unless it had more to print") {
    Rig rig({.build = {.powerSwitch = true}});
    Lines job = faultJob("m81.gcode");
    JobOutcome expected = JobOutcome::Done;
    bool portGoes = true;
    SUBCASE("the port goes") {}
    SUBCASE("the port stays, and the board is silent") {
        portGoes = false;
    }
    SUBCASE("a move follows") {
        job.insert(job.end(), {"M84", "G1 X5"});
        expected = JobOutcome::Interrupted;
    }
    rig.start(job);
    REQUIRE(rig.runUntil([&] { return !rig.marlin().hasPower(); }));
    if (portGoes) {
        rig.unplug();
    }
    CHECK(rig.finish() == expected);
    CHECK(rig.extrusions.size() == 8);
    CHECK(rig.alarms.empty() == (expected == JobOutcome::Done));
}
