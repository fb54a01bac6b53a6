// What real boards do to the protocol. The oddities of ports are in port_test.cpp.
#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

using Change = std::function<std::string(const std::string&)>;

Temperatures heard(const std::string& bytes) {
    Rig rig;
    rig.settle();
    rig.hear(bytes);
    return rig.temperatures;
}

/// Prints with one line damaged on its way out and the replies changed, and returns the time lost.
Duration delayWith(const Change& change, bool damageLine) {
    const auto duration = [&](bool quirky) {
        Rig rig({.speed = 1000, .baud = 115'200, .roundTrip = 2ms});
        rig.printSome();
        if (quirky) {
            rig.editReplies = eachLine(change);
            rig.editOutput = replaceOnce(damageLine ? "E60*" : "never", "E61*");
        }
        const Time start = rig.now;
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.commandsRun() == sampleJob(200));
        return rig.now - start;
    };
    return duration(true) - duration(false);
}

Change firstOkBecomes(const std::string& replacement) {
    return [replacement, done = false](const std::string& line) mutable {
        return line == "ok" && !std::exchange(done, true) ? replacement : line;
    };
}

/// Rewrites the three lines with which Marlin refuses one, the first time.
Change refusalBecomes(const std::function<std::string(const std::string& number)>& replacement) {
    return [replacement, linesLeft = 3](const std::string& line) mutable -> std::string {
        if (linesLeft == 0 || (linesLeft == 3 && !line.starts_with("Error:"))) {
            return line;
        }
        return --linesLeft == 1 ? replacement(line.substr(8)) : "";
    };
}

}  // namespace

TEST_CASE("quirk: every token of a report is doubled") {
    const Temperatures both =
        heard(" TT::27.9027.90  //60.0060.00  BB::24.5024.50  //0.000.00  @@::00\n\n");
    CHECK(both.tools[0] == Reading{27.9, 60});
    CHECK(both.bed == Reading{24.5, 0});
    CHECK(heard(" TT::111.11111.11  //215.00215.00  @@::127127\n").tools[0] ==
          Reading{111.11, 215});
}

TEST_CASE("quirk: keys have a prefix") {
    const Temperatures read = heard("==T:180.20 /200.00 ==B:59.90 /60.00 @:90\n");
    CHECK(read.tools[0] == Reading{180.2, 200});
    CHECK(read.bed == Reading{59.9, 60});
}

TEST_CASE("quirk: a card's ok acknowledges nothing") {
    for (const char* line : {"echo:TF card ok", "echo:SD card ok", "SD card ok"}) {
        CHECK(parseReply(line).kind == ReplyKind::Other);
    }
}

TEST_CASE("quirk: an ok is glued to a cut-off report") {
    CHECK(delayWith(firstOkBecomes("T:200.1 /200.0 B:60.0 /60.0 @:6ok"), false) < 100ms);
    const Reply glued = parseReply("T:200.1 /2ok N41 P0 B3");
    CHECK(glued.number == 41);
    CHECK(!glued.temperatures);
}

TEST_CASE("quirk: after a card command the ok is glued on, missing, or there after all") {
    for (const char* reply :
         {"File deleted:a.gcook", "Done saving file.", "File deleted:book\nok"}) {
        CHECK(delayWith(firstOkBecomes(reply), false) < 1s);
    }
}

TEST_CASE("quirk: an ok has extras") {
    for (const char* reply :
         {"ok 17", "ok P15 B3", "ok T:200.0 /200.0", "ok X:1.0 Y:2.0 Z:0.2 E:0.0"}) {
        CHECK(delayWith(firstOkBecomes(reply), false) < 100ms);
    }
    CHECK(heard("ok N17 P15 B3\n").bed.actual == 25);
    CHECK(heard("ok P15 B3 T:20.1 /0.0\n").tools[0].actual == 20.1);
}

TEST_CASE("quirk: a resend request has no ok, or a late one") {
    CHECK(delayWith(refusalBecomes([](auto& number) { return "Resend: " + number; }), true) < 1s);

    Rig rig({.speed = 1000, .baud = 115'200, .roundTrip = 2ms});
    rig.printSome();
    rig.editReplies = eachLine(refusalBecomes([](auto& number) { return "Resend: " + number; }));
    rig.editOutput = replaceOnce("E60*", "E61*");
    REQUIRE(rig.runUntil([&] { return rig.written.find("E60*") != rig.written.rfind("E60*"); }));
    rig.hear("ok\n");
    CHECK(!text::contains(rig.written, " E61*"));
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == sampleJob(200));
}

TEST_CASE("quirk: a resend request is spelt otherwise") {
    for (const std::string prefix : {"rs ", "rs N", "Resend:", "Resend: N:"}) {
        const auto request = [&](auto& number) {
            return prefix + number + " expected checksum 71\nok";
        };
        CHECK(delayWith(refusalBecomes(request), true) < 100ms);
    }
}

TEST_CASE("quirk: one fault draws several resend requests") {
    const auto thrice = [](const std::string& number) {
        const std::string request = "Resend: " + number + "\nok\n";
        return request + request + request;
    };
    CHECK(delayWith(refusalBecomes(thrice), true) < 1s);
}

TEST_CASE("quirk: a line is refused for ever") {
    Rig rig;
    rig.start(sampleJob(50));
    rig.editOutput = [](std::string& bytes) {
        replaceOnce(" E20*", " E30*")(bytes);
    };
    CHECK(rig.finish() == JobOutcome::Failed);
    checkContains(rig.ended->reason, "line 27");
    checkContains(rig.ended->reason, "G1 X56 Y59 E20");
    rig.runFor(5s);
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("quirk: an ok is clipped") {
    CHECK(delayWith(firstOkBecomes("k"), false) < 5s);
}

TEST_CASE("quirk: a line error has no resend request") {
    for (const char* error :
         {"Error:No Line Number with checksum, Last Line: 8", "Full RX Buffer"}) {
        CHECK(delayWith(refusalBecomes([&](auto&) { return error; }), true) < 1s);
    }
}

TEST_CASE("quirk: wait means nothing when idle, and a lost ok otherwise") {
    Rig idle({.build = {.sendsWait = true}});
    idle.runFor(1min);
    CHECK(!text::contains(idle.written, "N-9"));
    CHECK(delayWith(firstOkBecomes("wait"), false) < 1s);
}

TEST_CASE("quirk: garbage comes before start") {
    Rig rig;
    rig.printSome();
    rig.hear("\xfe\x99\xe0start\necho:Marlin 2.1.2\n");
    CHECK(rig.finish() == JobOutcome::Interrupted);
    rig.settle();
    CHECK(rig.status.state == PrinterState::Idle);
}

TEST_CASE("quirk: a reply is not UTF-8") {
    const auto garbled = [](auto& number) {
        return "Err\x94\xf0 Last Line: 8\nResend: " + number + "\nok";
    };
    CHECK(delayWith(refusalBecomes(garbled), true) < 100ms);
}

TEST_CASE("quirk: the board resets in mid-print, with or without a banner") {
    for (const bool banner : {true, false}) {
        Rig rig({.build = {.bootBanner = banner}});
        rig.printSome();
        rig.marlin().reboot(rig.now);
        rig.executed.clear();
        CHECK(rig.finish() == JobOutcome::Interrupted);
        checkContains(rig.ended->reason, "reset");
        rig.runFor(10s);
        CHECK(rig.status.state == PrinterState::Idle);
        CHECK(std::ranges::none_of(rig.executed, [](auto& line) { return line.starts_with('G'); }));
    }
}

TEST_CASE("quirk: a long heat wait has no busy, only reports") {
    Rig rig({.build = {.autoReport = false, .keepAlive = false}});
    rig.start({"M190 S110", "M190 R40", "M140 S0"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(!text::contains(rig.written, "N-9"));
}

TEST_CASE("quirk: reports are short while heating") {
    const Temperatures read = heard("T:25.0 /200.0 B:25.0 /60.0\nT:26.7 E:0 B:25.7\n");
    CHECK(read.tools[0] == Reading{26.7, 200});
    CHECK(read.bed == Reading{25.7, 60});
    CHECK(heard("T0:20 /0 T1:21 /200\nT:90.5 E:1 W:?\n").tools[1] == Reading{90.5, 200});
}

TEST_CASE("quirk: slow moves hold back the ok with no busy") {
    for (const bool reports : {true, false}) {
        Rig rig({.build = {.autoReport = reports, .keepAlive = false}});
        Lines job{"M140 S60", "G28"};
        for (int move = 1; move <= 20; ++move) {
            job.emplace_back(move % 2 == 0 ? "G1 X0 F200" : "G1 X200 F200");
        }
        rig.start(job);
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.commandsRun() == job);
    }
}

TEST_CASE("quirk: an emergency stop still finds a slot behind a slow move with no busy") {
    Rig rig({.build = {.keepAlive = false}});
    rig.start({"G28", "G1 X200 F120", "M400"});
    rig.runFor(90s);
    rig.driver->emergencyStop();
    CHECK(rig.runUntil([&] { return rig.marlin().isKilled(); }, 10ms));
}

TEST_CASE("quirk: filament runs out, and the printer waits with busy lines or in silence") {
    for (const bool silent : {false, true}) {
        Rig rig({.build = {.autoReport = !silent,
                           .keepAlive = !silent,
                           .emergencyParser = true,
                           .hostActions = true}});
        rig.printSome();
        rig.marlin().runOutOfFilament();
        rig.runFor(1h);
        CHECK(rig.status.state == PrinterState::Paused);
        rig.driver->resume(rig.now);
        rig.runFor(10s);
        rig.driver->resume(rig.now);
        CHECK(rig.finish() == JobOutcome::Done);
        Lines run = rig.commandsRun();
        std::erase_if(run, [](const std::string& line) { return line.starts_with("M876"); });
        CHECK(run == sampleJob(200));
    }
}

TEST_CASE("quirk: a fatal error is split or oddly marked") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"Error:0\n: Extruder switched off. MAXTEMP triggered !\n",
         "Extruder switched off. MAXTEMP"},
        {"!! halted\n", "halted"},
        {"fatal:heater\n", "heater"}};
    for (const auto& fatal : cases) {
        Rig rig;
        rig.printSome();
        rig.hear(fatal.first + "Error:Printer halted. kill() called!\n");
        CHECK(rig.finish() == JobOutcome::Failed);
        checkContains(rig.ended->reason, fatal.second);
        CHECK(!text::contains(rig.ended->reason, "kill()"));
        rig.runFor(5s);
        CHECK(rig.marlin().heaters().allOff());
    }
}

TEST_CASE("quirk: some errors do not matter") {
    for (const char* reply :
         {"Error:volume.init failed\nok", "echo:Unknown command: \"M900\"\nok"}) {
        CHECK(delayWith(firstOkBecomes(reply), false) < 100ms);
    }
}

TEST_CASE("quirk: temperatures have other layouts") {
    const Temperatures read =
        heard("ok T:50.0/210.0 T0:-14.0/0 T1:50.0/210.0 B:60.0 P:0.0 A:38.8\n");
    CHECK(read.tools[0] == Reading{-14, 0});
    CHECK(read.tools[1] == Reading{50, 210});
    CHECK(read.bed.actual == 60);
}

TEST_CASE("quirk: a second reporter takes every heater to be cold") {
    CHECK(heard("T:21.30/ 0.00 B:21.40/ 0.00\n").bed == Reading{21.4, 0});
    Rig rig;
    rig.editReplies = eachLine([](const std::string& line) {
        return line.starts_with("T:") ? line + "\nT:21.30/ 0.00 B:21.30/ 0.00" : line;
    });
    rig.start(sampleJob(3000));
    rig.runFor(150s);
    CHECK(rig.temperatures.tools[0] == Reading{200, 200});
    rig.hear("T:999 /200 B:0 /50\n");
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.alarms.empty());
}

TEST_CASE("quirk: M115 and M114 are answered oddly") {
    Rig rig;
    rig.editReplies = eachLine([](const std::string& line) -> std::string {
        if (line.starts_with("FIRMWARE_NAME")) {
            return "NAME. Malyan VER: 3.7 MODEL: M300";
        }
        return line.starts_with("Cap:") ? "" : line;
    });
    rig.settle();
    CHECK(rig.status.firmware == "Malyan VER: 3.7 MODEL: M300");
    rig.hear("X:5.0 Y:5.0 Z:  0.7 E:  0.0 Count X:400\n");
    CHECK(rig.driver->health(rig.now).position == Vec3{5, 5, 0.7});
}

TEST_CASE("quirk: Prusa's tool commands are numbered like any other") {
    Rig rig;
    rig.start({"Tx", "Tc", "T?"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == Lines{"Tx", "Tc", "T?"});
    checkContains(rig.written, " T?*");
}

TEST_CASE("quirk: a job changes its units, on firmware that has them") {
    Rig rig;
    rig.editReplies = eachLine(
        [](const std::string& line) { return text::contains(line, "Unknown") ? "" : line; });
    rig.start({"G28", "G20", "G1 X1 Y1 Z0.1 F100", "M149 F", "M104 S392", "G4 S5", "G1 X2"});
    REQUIRE(rig.runUntil([&] { return text::contains(rig.written, "G4 S5"); }));
    rig.driver->pause(rig.now);
    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Done);
    const std::size_t metric = rig.written.find(" G21*");
    CHECK(metric < rig.written.find(" G1 Z7.54 "));
    CHECK(rig.written.find(" G1 X25.4 Y25.4 ") < rig.written.rfind(" G20*"));
    CHECK(rig.written.rfind(" G20*") < rig.written.find(" G1 X2*"));
}

TEST_CASE("quirk: on firmware that ignores Fahrenheit, 392 degrees are refused") {
    Rig rig;
    rig.start({"M149 F", "M104 S392"});
    CHECK(rig.finish() == JobOutcome::Failed);
    checkContains(rig.ended->reason, "above the printer's limit of 275");
    CHECK(!text::contains(rig.written, "S392"));
    CHECK(rig.raised(AlarmKind::TooHot));
}
