// Where the simulated firmwares differ.
#include "tests/serial/rig.h"
#include "tests/serial/sim/terminal.h"
#include "tests/support/checks.h"

namespace spinneret::serial::simtest {

using test::checkContains;

namespace {

std::string nameOf(sim::Firmware firmware) {
    return std::string(sim::kFirmwareNames.at(static_cast<std::size_t>(firmware)));
}

/// The names of the dialects for which `holds` is true, with blanks between.
std::string thoseWhere(const std::function<bool(Terminal&)>& holds) {
    std::string names;
    for (const sim::Firmware firmware : test::kFirmwares) {
        Terminal terminal(unpaced(firmware));
        if (holds(terminal)) {
            names += (names.empty() ? "" : " ") + nameOf(firmware);
        }
    }
    return names;
}

}  // namespace

TEST_CASE("each dialect has its own name, and its own answer to a code that it lacks") {
    struct Case {
        sim::Firmware firmware;
        std::string name;
        std::string unknown;
    };

    const std::string complaint = "echo:Unknown command: \"M998\"\n";
    for (const Case& expected :
         {Case{sim::Firmware::Marlin110, "Marlin 1.1.0-RC8", ""},
          Case{sim::Firmware::Creality116, "Marlin Creality 3D", ""},
          Case{sim::Firmware::Marlin119, "Marlin 1.1.9", complaint},
          Case{sim::Firmware::Marlin20, "Marlin V3.0.3", complaint},
          Case{sim::Firmware::Marlin21, "Marlin 2.1.2", complaint},
          Case{sim::Firmware::Prusa, "Prusa-Firmware 3.13.3", "Unknown M code: M998\n"},
          Case{sim::Firmware::Buddy, "Prusa-Firmware-Buddy 6.3.0", complaint}}) {
        Terminal terminal(unpaced(expected.firmware));
        CHECK(terminal.banner.starts_with("start\n"));
        CHECK(terminal.run("M115").starts_with("FIRMWARE_NAME:" + expected.name));
        CHECK(terminal.run("M998") == expected.unknown + "ok\n");
    }
}

TEST_CASE("the dialects differ in how they read a line") {
    const auto answering = [](const std::string& lines, const std::string& part) {
        return thoseWhere([&](Terminal& it) { return text::contains(it.type(lines, 3s), part); });
    };
    CHECK(answering("G1 X5*1\n", "No Line Number with checksum") ==
          "marlin-1.1.0 creality-1.1.6 prusa-firmware");
    CHECK(answering("x\bM114\n", "Count") == "marlin-2.0 marlin-2.1");
    CHECK(answering("G1 X", "RX timeout") == "prusa-firmware");
    CHECK(answering("M73 P5\n", "NORMAL MODE: Percent done: 5;") == "prusa-firmware");
    CHECK(answering("M503\n", "M201 X960") == "prusa-firmware");
    CHECK(thoseWhere([](Terminal& it) {
              return it.type(framed(1, "G21") + framed(1, "G21")) == "ok\n";
          }) == "marlin-2.1");
    CHECK(thoseWhere([](Terminal& it) { return it.type("M118 a\nG4 S3\n", 4s) == "ok\nok\n"; }) ==
          "marlin-1.1.0");
}

TEST_CASE("M85 halts a board that is moving, where moves do not restart its clock") {
    const auto halting = [](const std::string& hold) {
        return thoseWhere([&](Terminal& it) {
            it.run("G91\nM85 S60\nG1 F600\n" + hold);
            for (int move = 0; move < 100; ++move) {
                it.run("G1 X10", 1s);
            }
            return it.marlin().isKilled();
        });
    };
    CHECK(halting("M84 S0") == "marlin-1.1.9 marlin-2.0 buddy");
    CHECK(halting("") == "marlin-2.0");
    CHECK(halting("M84 S86400").empty());
}

TEST_CASE("the dialects differ in what else restarts the clock of M85") {
    const auto halting = [](const std::string& first, const std::string& lines, Duration then) {
        return thoseWhere([&](Terminal& it) {
            it.run(first, 70s);
            it.run(lines, 1ms);
            it.wait(then);
            return it.marlin().isKilled();
        });
    };
    CHECK(halting("M117 idle", "M85 S60", 1s) == "marlin-1.1.9 buddy");
    CHECK(halting("", "M85 S30\nM109 S200", 50s) == "prusa-firmware");
    CHECK(halting("M104 S200", "M84 S999\nG1 X1\nM85 S30\nM600", 40s) ==
          "marlin-1.1.0 creality-1.1.6 marlin-1.1.9 marlin-2.1 prusa-firmware buddy");
    CHECK(thoseWhere([](Terminal& it) {
              it.run("M85 S30\nM0", 20s);
              return !it.marlin().isKilled();
          }) == "marlin-1.1.0 creality-1.1.6 prusa-firmware buddy");
}

TEST_CASE("Prusa's firmwares turn idle heaters off after 30 minutes") {
    CHECK(thoseWhere([](Terminal& it) {
              it.run("M140 S60", 29min);
              CHECK(!it.marlin().heaters().allOff());
              it.wait(2min);
              return it.marlin().heaters().allOff();
          }) == "prusa-firmware buddy");
}

TEST_CASE("M108 ends a wait only where the firmware lets it") {
    const auto endedBy108 = [](const std::string& wait) {
        return thoseWhere([&](Terminal& it) {
            return count(it.run(wait, 3s), "ok\n") == 0 && count(it.run("M108"), "ok\n") == 2;
        });
    };
    CHECK(endedBy108("M109 S200") ==
          "marlin-1.1.0 creality-1.1.6 marlin-1.1.9 marlin-2.0 marlin-2.1 buddy");
    CHECK(endedBy108("M0") == "marlin-1.1.0 creality-1.1.6");
    CHECK(endedBy108("M226 P7").empty());
    CHECK(endedBy108("M303 S200").empty());
}

TEST_CASE("the knob ends M0, and so does its time, but not on Buddy") {
    CHECK(thoseWhere([](Terminal& it) {
              it.run("M0", 1h);
              return it.marlin().waitsForKnob() && it.pressKnob() == "ok\n";
          }) == "marlin-1.1.0 creality-1.1.6 marlin-2.0 prusa-firmware buddy");
    CHECK(thoseWhere([](Terminal& it) { return count(it.run("M0 S5", 6s), "ok\n") == 0; }) ==
          "buddy");
    CHECK(thoseWhere([](Terminal& it) { return count(it.run("M0", 3s), "paused for user") > 0; }) ==
          "creality-1.1.6 marlin-2.0 prusa-firmware");
}

TEST_CASE("the Ender 3's filament change lets the nozzle cool, and ends in a menu for the knob") {
    Terminal terminal(unpaced(sim::Firmware::Creality116));
    CHECK(terminal.run("M600") == "Error:M600 Hotend too cold to change filament\nok\n");
    terminal.run("M109 S200\nG1 X50 Y50 Z1", 80s);
    terminal.run("M600", 10min);
    CHECK(terminal.nozzle().temperature(terminal.now) < 50);
    CHECK(terminal.nozzle().target() == 200);
    CHECK(terminal.marlin().headPosition().z == 21);
    terminal.run("M108", 80s);
    CHECK(count(terminal.run("M108\nM108", 1h), "ok\n") == 0);
    CHECK(terminal.nozzle().temperature(terminal.now) == 200);
    CHECK(count(terminal.pressKnob(), "ok\n") == 4);
    CHECK(terminal.marlin().headPosition() == Vec3{50, 50, 1});
    CHECK(terminal.marlin().filamentLaid() == 0);
}

TEST_CASE("Buddy parks once it has nothing to run, and returns to the E that it had") {
    Terminal terminal(unpaced(sim::Firmware::Buddy));
    CHECK(terminal.run("M601") == "ok\n");
    terminal.run("M109 S200", 70s);
    checkContains(terminal.run("M106\nG1 X50 Z1 E5\nM601"), "// action:pause\n");
    CHECK(terminal.marlin().state().fan == 0);
    terminal.wait(1min);
    CHECK(terminal.marlin().headPosition().z == 21);
    CHECK(terminal.nozzle().target() == 0);
    CHECK(terminal.run("G92 E0\nM602\nM114").ends_with("Z:8400\nok\nok\n"));
    checkContains(terminal.wait(1min), "// action:resume\nX:50.00 Y:0.00 Z:1.00 E:5.00");
    CHECK(terminal.marlin().state().fan == 255);
    CHECK(terminal.marlin().filamentLaid() == 10);
}

TEST_CASE("M27 shows a card print as each firmware does") {
    const std::string none = "Not SD printing";
    const std::string some = "SD printing byte 300/900000";
    const std::vector<std::pair<sim::Firmware, std::array<std::string, 4>>> cases{
        {sim::Firmware::Creality116,
         {"TF printing byte 0/0", "TF printing byte 300/", "TF printing byte 300/",
          "TF printing byte 900000/900000"}},
        {sim::Firmware::Marlin119, {none, some, none, none}},
        {sim::Firmware::Marlin20, {none, some, none, none}},
        {sim::Firmware::Marlin21, {none, some, some, none}},
        {sim::Firmware::Prusa, {none, "part.gcode\n" + some, "SD print paused", none}},
        {sim::Firmware::Buddy, {none, some, none, none}}};
    for (const auto& one : cases) {
        const auto& answers = one.second;
        sim::Options options = unpaced(one.first);
        options.build.card = true;
        Terminal terminal(options);
        checkContains(terminal.run("M27"), answers[0]);
        terminal.marlin().startCardPrint(1h, terminal.now);
        checkContains(terminal.run("M27"), answers[1]);
        terminal.marlin().pauseAtDisplay(terminal.now);
        terminal.wait(2h);
        checkContains(terminal.run("M27"), answers[2]);
        terminal.marlin().resumeAtDisplay(terminal.now);
        terminal.wait(50min);
        CHECK(terminal.nozzle().target() == 200);
        checkContains(terminal.wait(15min), "Done printing file");
        checkContains(terminal.run("M27"), answers[3]);
    }
}

TEST_CASE("a tuning heats with no target, reads nothing, and ends with the heaters off") {
    Terminal terminal;
    CHECK(terminal.run("M303 S200 C3", 70s).starts_with("PID Autotune start\n"));
    checkContains(terminal.run("M114", 3s), " T:200.00 /0.00");
    CHECK(terminal.wait(5min).ends_with("#define DEFAULT_Kd 73.33\nok\n"));
    CHECK(terminal.nozzle().temperature(terminal.now) < 100);
}

TEST_CASE("after a reset the head stays, and Marlin 1.1 will not take it lower") {
    const auto stayingUp = [](const std::string& first) {
        return thoseWhere([&](Terminal& it) {
            it.run("G1 X30 Z12", 10s);
            it.marlin().reboot(it.now);
            CHECK(it.marlin().headPosition() == Vec3{30, 0, 12});
            it.run(first + "\nG92 Z12\nG1 Z17\nG28 X Y R0\nG1 Z2", 10s);
            const Vec3 head = it.marlin().headPosition();
            CHECK((head == Vec3{0, 0, 2} || head == Vec3{0, 0, 12}));
            return head.z == 12;
        });
    };
    CHECK(stayingUp("") == "marlin-1.1.0 creality-1.1.6 marlin-1.1.9");
    CHECK(stayingUp("M211 S0") == "marlin-1.1.0");
}

TEST_CASE("the filament that is laid follows heat, flow and the firmware's rule for G90") {
    Terminal terminal;
    CHECK(terminal.run("M83\nG1 E5", 1s) == "ok\necho: cold extrusion prevented\nok\n");
    terminal.run("M302 P1\nM221 S50\nG1 E8", 1s);
    CHECK(terminal.marlin().filamentLaid() == 4);
    CHECK(thoseWhere([](Terminal& it) {
              it.run("M302 S0\nM83\nG90\nG1 E1\nG1 E1", 1s);
              return it.marlin().filamentLaid() == 1;
          }) == "marlin-2.0 marlin-2.1 buddy");
}

TEST_CASE("a probe that fails leaves no mesh to turn on") {
    Terminal terminal({.build = {.probeFails = true}});
    checkContains(terminal.run("G29", 1min), "Error:Probing Failed\n");
    CHECK(terminal.run("M420 S1") ==
          "Error:Failed to enable Bed Leveling\necho:Bed Leveling OFF\nok\n");
}

TEST_CASE("a single nozzle heats only for the active tool") {
    Terminal terminal({.build = {.singleNozzle = true}});
    checkContains(terminal.run("M115"), "EXTRUDER_COUNT:2");
    terminal.run("T1\nM104 T0 S200");
    CHECK(terminal.nozzle().target() == 0);
    terminal.run("M104 S200");
    CHECK(terminal.nozzle().target() == 200);
}

TEST_CASE("M81 with a power switch is the last that the board answers") {
    Terminal terminal({.build = {.laser = true, .powerSwitch = true}});
    terminal.run("M3 S100");
    CHECK(terminal.marlin().state().beam.isOn());
    CHECK(terminal.run("G1 X10\nM81\nM105", 1s) == "ok\nok\n");
    CHECK(!terminal.marlin().hasPower());
}

}  // namespace spinneret::serial::simtest
