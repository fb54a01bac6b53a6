#include <algorithm>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

/// A damaged question or marker can run as another harmless command, so only the job's count.
Lines jobLinesRun(const Rig& rig) {
    Lines lines = rig.commandsRun();
    std::erase_if(lines, [](const std::string& line) {
        return text::contains(line, "ync") || line.starts_with("M118") || line.starts_with("M110");
    });
    return lines;
}

}  // namespace

TEST_CASE("the printer is greeted with or without a boot banner") {
    for (const bool banner : {true, false}) {
        Rig rig({.build = {.bootBanner = banner}, .baud = 115'200});
        REQUIRE(rig.runUntil([&] { return rig.status.state == PrinterState::Idle; }, 1s));
        CHECK(rig.status.firmware == "Marlin 2.1.2 (Spinneret simulator)");
        CHECK(rig.temperatures.tools[0] == Reading{25, 0});
    }
}

TEST_CASE("a board that sits in its boot loader is greeted once it wakes") {
    Rig rig({.build = {.bootBanner = false}});
    const Time awake = rig.now + 12s;
    rig.editOutput = [&](std::string& bytes) {
        bytes = rig.now < awake ? "" : bytes;
    };
    rig.runFor(11s);
    CHECK(rig.status.state == PrinterState::Connecting);
    checkContains(rig.status.problem, "baud rate");
    REQUIRE(rig.runUntil([&] { return rig.status.state == PrinterState::Idle; }, 3s));
    CHECK(rig.status.problem.empty());
}

TEST_CASE("a half line that an earlier host left is erased, not run") {
    Rig rig({.build = {.bootBanner = false}});
    rig.printer.write("M110 N57\nM104 S2", rig.now);
    REQUIRE(rig.runUntil([&] { return rig.status.state == PrinterState::Idle; }, 1s));
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("firmware that swallows M118 prints too") {
    Rig rig;
    rig.editReplies = [](std::string& bytes) {
        for (auto at = bytes.find("sync"); at != std::string::npos; at = bytes.find("sync")) {
            bytes.erase(at, bytes.find('\n', at) - at);
        }
    };
    rig.start(sampleJob(20));
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == sampleJob(20));
}

TEST_CASE("temperatures come by M155 where the firmware has it, and else by M105") {
    for (const bool reports : {true, false}) {
        Rig rig({.build = {.autoReport = reports}});
        rig.start({"M104 S200"});
        rig.finish();
        rig.runFor(20s);
        CHECK(rig.temperatures.tools[0].actual > 90);
        const auto polls = std::ranges::count(rig.executed, "M105");
        CHECK((reports ? polls == 0 : polls >= 19));
    }
}

TEST_CASE("a job is done only when the printer has stopped moving") {
    Rig rig;
    rig.start({"G28", "G1 X100 F60"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(!rig.marlin().isMoving(rig.now));
    CHECK(rig.marlin().state().position.x == 100);
}

TEST_CASE("a heat-up, a dwell or a long move is not taken for a lost ok") {
    Rig rig;
    rig.start({"M190 S100", "G4 S30", "G28", "G1 X200 F60"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(!text::contains(rig.written, "N-9"));
}

TEST_CASE("a lost ok costs under 5 s") {
    for (const bool reports : {true, false}) {
        Rig rig({.build = {.autoReport = reports}, .speed = 1000, .baud = 115'200});
        rig.printSome();
        rig.editReplies = replaceOnce("ok\n", "");
        const Time start = rig.now;
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.commandsRun() == sampleJob(200));
        CHECK(rig.now - start > 2s);
        CHECK(rig.now - start < 5s);
    }
}

TEST_CASE("doubled oks do not pile lines up in the printer") {
    sim::Options options = usbLink();
    options.faults.doubleOk = 0.2;
    Rig rig(options, {.sending = Sending::Strict});
    rig.start(sampleJob(500));
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == sampleJob(500));
    CHECK(rig.printer.overflowedBytes() == 0);
    CHECK(rig.driver->health(rig.now).link.resends == 0);
}

TEST_CASE("each kind of damage to a line costs little time and no line") {
    const std::vector<std::pair<std::string, std::string>> damages{
        {"E9*", "E8*"},   {"N20 ", "N19 "}, {"N20 ", "N99 "},
        {"N20 ", "O20 "}, {"E9*", "E9\n"},  {"E9*", ";9*"}};
    for (const auto& damage : damages) {
        INFO(damage.first, " becomes ", damage.second);
        Rig rig({.speed = 1000, .baud = 115'200});
        rig.start(sampleJob(30));
        rig.editOutput = replaceOnce(damage.first, damage.second);
        const Time start = rig.now;
        CHECK(rig.finish() == JobOutcome::Done);
        CHECK(rig.commandsRun() == sampleJob(30));
        CHECK(rig.now - start < 5s);
    }
}

TEST_CASE("firmware that ignores the question for its count still gets every line") {
    Rig rig({.speed = 1000});
    rig.start(sampleJob(30));
    rig.editOutput = [damage = replaceOnce("N20 ", "O20 ")](std::string& bytes) {
        damage(bytes);
        replaceOnce("N-9", "")(bytes);
    };
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == sampleJob(30));
}

TEST_CASE("a marker that is damaged into M1 does not stop the print") {
    Rig rig({.build = {.emergencyParser = true}, .speed = 1000});
    rig.printSome();
    rig.editReplies = replaceOnce("ok\n", "");
    rig.editOutput = replaceOnce("\nM118", "\nM1!8");
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(std::ranges::count_if(rig.executed,
                                [](auto& line) { return line.starts_with("M1!8"); }) == 1);
}

TEST_CASE("a job's M118 cannot forge a reply") {
    Rig rig;
    rig.start({"M118 ok", "M118 Resend: 1", "M118 Error:Printer halted", "M118 start",
               "M118 T:999 /0", "M118 E1 busy: paused", "M118 hello"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == Lines{"M118 _ok", "M118 _Resend: 1", "M118 _Error:Printer halted",
                                     "M118 _start", "M118 _T:999 /0", "M118 E1 _busy: paused",
                                     "M118 hello"});
}

TEST_CASE("a command that the firmware does not know is passed over") {
    Rig rig;
    rig.start({"M900 K0.05", "G28"});
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == Lines{"G28"});
}

TEST_CASE("with 3 % of lines corrupted, every line runs once and in order") {
    const Lines job = sampleJob(300);
    std::uint64_t faults = 0;
    for (std::uint32_t seed = 1; seed <= 150; ++seed) {
        INFO("seed ", seed);
        Rig rig({.build = {.autoReport = seed % 2 == 0, .advancedOk = seed % 3 == 0},
                 .faults = {.corruptLine = 0.03, .seed = seed},
                 .speed = 10,
                 .baud = 250'000,
                 .roundTrip = 4ms,
                 .loopTime = 600us});
        rig.start(job);
        REQUIRE(rig.finish() == JobOutcome::Done);
        REQUIRE(jobLinesRun(rig) == job);
        faults += rig.printer.faultCount();
    }
    CHECK(faults > 1000);
}

TEST_CASE("with every kind of wire fault at once, every line runs once and in order") {
    const Lines job = sampleJob(150);
    for (std::uint32_t seed = 1; seed <= 300; ++seed) {
        INFO("seed ", seed);
        Rig rig({.build = {.keepAlive = seed % 4 != 0, .sendsWait = seed % 5 == 0},
                 .faults = {0.02, 0.01, 0.02, 0.01, 0.01, seed},
                 .speed = 10,
                 .baud = 115'200,
                 .roundTrip = 2ms});
        rig.start(job);
        REQUIRE(rig.finish() == JobOutcome::Done);
        REQUIRE(jobLinesRun(rig) == job);
        REQUIRE(!rig.marlin().isMoving(rig.now));
    }
}
