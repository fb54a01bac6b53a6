// Snapshots as earlier releases stored them. They are written out here field by field, so that a
// change to the encoder cannot change them too.
#include "core/text/strings.h"
#include "tests/serial/rig.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

/// Job 1 has sent line 42, stands at the start of its file, and has `queued` to send first.
std::string storedSnapshot(std::uint8_t format, std::uint8_t wait, Time lastHeard,
                           const std::string& queued) {
    std::string bytes;
    const auto put = [&](const auto&... values) {
        (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
    };
    const auto putText = [&](const std::string& text) {
        put(static_cast<std::uint32_t>(text.size()));
        bytes += text;
    };
    put(format, std::int64_t{lastHeard.time_since_epoch().count()}, false, true, false, false);
    put(wait, false);
    putText("");
    put(1.0, 2.0, 3.0, 0.0, 0.0, 0.0, true, true, true, 3.0, 44.0, 1500.0, false, true, false, 'C',
        std::uint8_t{0});
    put(200.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 60.0, 0.0, 255.0, 1.0, false);
    if (format >= 2) {
        put(0.9, 1.0, std::array<double, 8>{}, 0.8, false, false, 1.0);
    }
    if (format >= 3) {
        put(gcode::Rotary{}, gcode::Rotary{});
    }
    put(std::uint32_t{1}, std::uint8_t{0});
    putText(queued);
    put(0.0, true, std::int64_t{1}, std::uint64_t{0}, std::uint64_t{30}, false);
    if (format == 1) {
        put(12.5, false, false, false);
    } else {
        put(false, false, false, std::uint8_t{0}, std::uint64_t{0}, std::uint64_t{0}, false);
    }
    put(std::int64_t{40}, std::int64_t{42});
    for (int slot = 0; slot < 16; ++slot) {
        putText("M117 " + std::to_string(slot + (slot <= 10 ? 32 : 16)));
    }
    return bytes;
}

}  // namespace

TEST_CASE("snapshots in the earlier stored formats still read") {
    for (const std::uint8_t format : std::array<std::uint8_t, 3>{1, 2, 3}) {
        INFO("format ", int{format});
        const Snapshot snapshot = decodeSnapshot(storedSnapshot(format, 2, {}, "G28")).value();
        CHECK(snapshot.persisted.caution.cautious);
        CHECK(snapshot.hostPrompts.wait == HostPrompts::Wait::Announced);
        CHECK(snapshot.sendState.machine.position == Vec3{1, 2, 3});
        CHECK(snapshot.sendState.machine.bedTarget == 60);
        CHECK(snapshot.sendState.machine.extruderSetRelative);
        CHECK(snapshot.sendState.machine.flowFactor == (format >= 2 ? 0.9 : 1));
        CHECK(snapshot.sendState.queue.at(0).command == "G28");
        CHECK(snapshot.sendState.job.value().position.line == 30);
        CHECK(snapshot.history.lines.newest() == 42);
        CHECK(snapshot.history.lines.at(27) == "M117 27");
        CHECK(snapshot.history.lines.at(42) == "M117 42");
    }
}

TEST_CASE("a print that is taken over from format 3 has its shutdown disarmed on Marlin 1.1.9") {
    Rig rig(stock(sim::Firmware::Marlin119));
    rig.crash();
    rig.printer.write("M109 S200\nM83\n", rig.now);
    rig.runFor(3min);
    rig.printer.write("M85 S900\nM84 S0\nM110 N41\n", rig.now);
    rig.runFor(1s);
    rig.executed.clear();
    rig.journal->save(storedSnapshot(3, 0, rig.now, "M85 S900"));
    for (int move = 1; move <= 300; ++move) {
        rig.file += move % 2 == 0 ? "G1 X50 E1\n" : "G1 X200 E1\n";
    }
    rig.restart();
    REQUIRE(rig.runUntil([&] { return rig.extrusions.size() == 10; }));
    rig.driver->pause(rig.now);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.runs("M117 42") == 1);
    CHECK(rig.runs("M85 S900") == 0);
    CHECK(rig.marlin().filamentLaid() == doctest::Approx(300));
}

TEST_CASE("pauses that format 3 has stored are still pauses") {
    Rig rig(stock(sim::Firmware::Prusa));
    rig.crash();
    rig.printer.write("G28 W\nM109 S200\nM110 N42\n", rig.now);
    rig.runFor(3min);
    rig.file = "G1 X50 E1\n";
    bool announced = false;
    SUBCASE("one that was still queued") {
        rig.journal->save(storedSnapshot(3, 0, rig.now, "M0"));
    }
    SUBCASE("one of the firmware's own") {
        announced = true;
        rig.printer.write("M601\n", rig.now);
        rig.runFor(10s);
        rig.journal->save(storedSnapshot(3, 2, rig.now, "M400"));
    }
    rig.restart();
    rig.runFor(5min);
    CHECK(rig.paused);
    CHECK(rig.attendToEnd() == JobOutcome::Done);
    CHECK(rig.runs("M602") == (announced ? 1 : 0));
}
