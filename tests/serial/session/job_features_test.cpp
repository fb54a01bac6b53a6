// What the driver learns of a firmware, shows on its display, and does for a job's host commands.
#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

Lines shownOn(const Rig& rig) {
    Lines shown = rig.executed;
    std::erase_if(shown, [](const std::string& line) {
        return !line.starts_with("M73") && !line.starts_with("M117");
    });
    return shown;
}

}  // namespace

TEST_CASE("limits are read on connecting, and again after a job has changed them") {
    Rig rig;
    rig.settle();
    CHECK(rig.capabilities == Capabilities{motion::Limits{}, true, 1, Dialect::Marlin21});
    rig.start({"M201 X500", "M204 P400"});
    CHECK(rig.finish() == JobOutcome::Done);
    rig.runFor(1s);
    CHECK(rig.capabilities.limits.value().topAcceleration[0] == 500);
    CHECK(rig.capabilities.limits.value().printAcceleration == 400);
}

TEST_CASE("limits are read after a job that was taken over") {
    Rig rig;
    rig.printSome();
    rig.crash();
    rig.capabilities = {};
    rig.restart();
    rig.finish();
    rig.runFor(1s);
    CHECK(rig.capabilities.limits == motion::Limits{});
}

TEST_CASE("a job fails cold if the firmware turns out to know no arcs") {
    Rig rig({.build = {.arcs = false}});
    rig.editReplies = replaceOnce("Cap:ARCS:0", "Cap:OTHER:0");
    rig.start({"M104 S200", "G2 I5", "G1 X9"});
    CHECK(!rig.capabilities.arcs);
    CHECK(rig.finish() == JobOutcome::Failed);
    rig.settle();
    checkContains(rig.ended->reason, "knows no arcs");
    CHECK(rig.capabilities.arcs == false);
    CHECK(rig.cooled);
    CHECK(std::ranges::count(rig.executed, "G1 X9") == 0);
}

TEST_CASE("progress is shown by M73, which also replaces the slicer's own") {
    Rig rig({.build = {.progress = true}});
    rig.start({"G4 S5", "M73 P77 R1", "G4 S5"});
    rig.driver->showProgress(1, {42, 65});
    rig.finish();
    rig.settle();
    CHECK(shownOn(rig) == Lines{"M73 P42 R65", "M73 P77 R1", "M73 P42 R65", "M73 P100 R0"});
}

TEST_CASE("without M73, progress is a message, unless the job writes its own") {
    for (const bool mayUseMessage : {true, false}) {
        Rig rig;
        // Older firmware does not say that it lacks M73.
        rig.editReplies = replaceOnce("Cap:BUILD_PERCENT:0", "Cap:OTHER:0");
        rig.start({"G4 S5", "G4 S5"});
        rig.driver->showProgress(1, {42, 65, mayUseMessage});
        rig.finish();
        rig.settle();
        CHECK(shownOn(rig) ==
              (mayUseMessage ? Lines{"M117 42% 1h05m left", "M117 Print done"} : Lines{}));
    }
}

TEST_CASE("@pause pauses and @cancel cancels, across a crash too, and neither is sent") {
    Rig rig;
    rig.start({"G28", "G1 X50 Y50 Z1", "@PAUSE ; here", "G1 X51", "@resume", "@abort", "G1 X52"});
    REQUIRE(rig.runUntil([&] { return rig.paused; }));
    rig.runFor(30s);
    rig.crash();
    rig.restart();
    rig.runFor(30s);
    CHECK(rig.status.state == PrinterState::Paused);
    CHECK(rig.marlin().state().position.z == 6);
    CHECK(std::ranges::count(rig.executed, "G1 X51") == 0);

    rig.driver->resume(rig.now);
    CHECK(rig.finish() == JobOutcome::Cancelled);
    CHECK(std::ranges::count(rig.executed, "G1 X51") == 1);
    CHECK(std::ranges::count(rig.executed, "G1 X52") == 0);
    CHECK(!text::contains(rig.written, "@"));
}
