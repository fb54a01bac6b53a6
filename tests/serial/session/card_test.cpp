// What a printer does by itself: prints from its card, tunings, and heat from its display.
#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

sim::Options withCard(sim::Firmware firmware) {
    sim::Options options = stock(firmware);
    options.build.card = true;
    return options;
}

}  // namespace

TEST_CASE("a card print keeps its heat, and makes the printer busy, on every firmware") {
    for (const sim::Firmware firmware : kFirmwares) {
        INFO(static_cast<int>(firmware));
        SessionSettings settings;
        settings.scripts.at(static_cast<std::size_t>(ScriptHook::Connect)) = {"G28"};
        Rig rig(withCard(firmware), settings);
        rig.runFor(1min);
        rig.executed.clear();
        rig.marlin().startCardPrint(2h, rig.now);
        rig.runFor(1h);
        CHECK(rig.status.state == PrinterState::Printing);
        CHECK(rig.status.card.value().progress == doctest::Approx(0.5).epsilon(0.1));
        CHECK(rig.status.bedInDoubt);
        const bool namesFile = firmware >= sim::Firmware::Marlin119;
        CHECK(rig.status.card->file == (namesFile ? "part.gcode" : ""));

        rig.driver->prepareToLeave(rig.now);
        rig.runFor(1s);
        rig.crash();
        rig.restart();
        rig.runFor(50min);
        CHECK(rig.nozzle().target() > 0);
        CHECK(rig.bed().target() > 0);
        CHECK(rig.runs("G28") == 0);

        rig.runFor(30min);
        CHECK(rig.status.state == PrinterState::Idle);
        CHECK(!rig.status.card);
        CHECK(rig.status.busy.empty());
        CHECK(rig.alarms.empty());
    }
}

TEST_CASE("a paused card print follows the pause timers") {
    for (const sim::Firmware firmware : kFirmwares) {
        INFO(static_cast<int>(firmware));
        Rig rig(withCard(firmware), {.timeouts = {.idleOffAfter = 60}});
        rig.marlin().startCardPrint(2h, rig.now);
        rig.runFor(20min);
        rig.marlin().pauseAtDisplay(rig.now);
        rig.runFor(15min);
        CHECK(rig.status.state == PrinterState::Paused);
        CHECK(rig.nozzle().target() == 0);
        rig.runFor(100min);
        CHECK(rig.bed().target() > 0);
        rig.runFor(10min);
        CHECK(rig.marlin().heaters().allOff());
        CHECK(!rig.marlin().isKilled());
    }
}

TEST_CASE("a job does not start on a card print that has only just begun") {
    Rig rig(withCard(sim::Firmware::Creality116));
    rig.settle();
    rig.marlin().startCardPrint(1h, rig.now);
    rig.start(sampleJob(5));
    CHECK(rig.finish() == JobOutcome::NotStarted);
    CHECK(rig.commandsRun().empty());
    CHECK(rig.status.bedInDoubt);
}

TEST_CASE("the count of an aborted card print waits for a person, once") {
    Rig rig(stock(sim::Firmware::Creality116));
    rig.editReplies = eachLine([](const std::string& line) {
        return text::contains(line, "TF printing") ? "TF printing byte 400/900" : line;
    });
    rig.runFor(10min);
    CHECK(rig.status.state == PrinterState::Paused);
    checkContains(rig.status.busy, "confirm that the bed is clear");
    rig.driver->sendCommands({"M104 S200"}, rig.now);
    rig.runFor(10s);
    rig.driver->prepareToLeave(rig.now);
    rig.runFor(10s);
    CHECK(rig.marlin().heaters().allOff());
    rig.driver->confirmBedClear();
    rig.runFor(10min);
    rig.crash();
    rig.restart();
    rig.start(sampleJob(5));
    CHECK(rig.finish() == JobOutcome::Done);
}

TEST_CASE("heat that we did not order keeps the queue off, until it ends or a person says so") {
    for (const bool card : {true, false}) {
        Rig rig({.build = {.card = card}});
        rig.settle();
        rig.driver->sendCommands({"M104 S200"}, rig.now);
        rig.runFor(10s);
        rig.driver->sendCommands({"M104 S0"}, rig.now);
        CHECK(!rig.runUntil([&] { return !rig.status.busy.empty(); }, 10s));

        rig.bed().setTarget(60, rig.now);
        rig.runFor(10s);
        CHECK(rig.status.state == PrinterState::Idle);
        CHECK(rig.status.heatedByHand);
        CHECK(rig.status.bedInDoubt == !card);
        rig.driver->confirmBedClear();
        rig.runFor(10s);
        CHECK(rig.status.busy.empty());
        CHECK(!rig.status.bedInDoubt);
    }
}

TEST_CASE("unordered heat that the idle timeout has to end leaves the bed in doubt") {
    Rig rig({.build = {.card = true}});
    rig.bed().setTarget(60, rig.now);
    CHECK(rig.runUntil([&] { return rig.status.bedInDoubt; }, 16min));
    CHECK(rig.raised(AlarmKind::IdleOff));
}

TEST_CASE("a print that a touch screen feeds keeps its heat, also through a long heat-up") {
    Rig rig(stock(sim::Firmware::Marlin119),
            {.timeouts = {.pauseCoolAfter = 10, .bedOffAfter = 20}});
    rig.settle();
    rig.printer.write("M104 S200\nM190 S100\nG28\n", rig.now);
    rig.runFor(5min);
    for (int move = 1; move <= 1000; ++move) {
        rig.printer.write(move % 2 == 0 ? "G1 X50 F3000\n" : "G1 X60 F3000\n", rig.now);
        rig.runFor(2s);
    }
    CHECK(rig.alarms.empty());
    CHECK(rig.isHotAt(200));
    CHECK(rig.status.bedInDoubt);
    checkContains(rig.status.busy, "touch screen");
    rig.runFor(25min);
    CHECK(rig.marlin().heaters().allOff());
}

TEST_CASE("a tuning makes the printer busy, and keeps its heat") {
    Rig rig(stock(sim::Firmware::Marlin21), {.timeouts = {.idleOffAfter = 20}});
    rig.settle();
    rig.driver->sendCommands({"M140 S60", "M303 E0 S200 C8"}, rig.now);
    rig.runFor(1min);
    checkContains(rig.status.busy, "tuning");
    CHECK(rig.alarms.empty());
    rig.written.clear();
    REQUIRE(rig.runUntil([&] { return rig.status.busy.empty(); }, 1h));
    CHECK(!text::contains(rig.written, "M104"));
}

TEST_CASE("polls for the card let idle motors go") {
    for (const sim::Firmware firmware : kFirmwares) {
        if (firmware == sim::Firmware::Marlin110) {
            continue;
        }
        INFO(static_cast<int>(firmware));
        Rig rig(withCard(firmware));
        rig.start({"G28"});
        rig.finish();
        CHECK(rig.runUntil([&] { return !rig.marlin().holdsMotors(rig.now); }, 5min));
    }
}
