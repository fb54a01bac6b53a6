#include <fmt/core.h>

#include <algorithm>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "serial/protocol/framing.h"
#include "serial/sim/simulator.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace std::chrono_literals;
using test::checkContains;

namespace {

/// A hot MK3S behind the plainest host, which sends a line for each `ok` and obeys `Resend`.
struct PlainHost {
    explicit PlainHost(const std::string& afterTenMoves = "M117 layer") {
        lines = {"M140 S60", "M109 S200", "M83", "G1 F600"};
        for (int move = 1; move <= kMoves; ++move) {
            lines.push_back(fmt::format("G1 X{} E1", move * 5));
            if (move == 10) {
                lines.push_back(afterTenMoves);
            }
        }
        marlin().observeMoves([this](const gcode::Move& move) { ends.push_back(move.to.x); });
        sendNext();
    }

    sim::Marlin& marlin() {
        return printer.marlin();
    }

    void sendNext() {
        if (streams && sent < lines.size()) {
            std::string line;
            appendFramed(line, static_cast<std::int64_t>(sent + 1), lines[sent]);
            ++sent;
            printer.write(line, now);
        }
    }

    /// Returns what the printer says meanwhile.
    std::string runFor(Duration duration) {
        std::string said;
        for (const Time end = now + duration; now < end;) {
            now = std::clamp(printer.nextEvent(), now, end);
            const std::string replies = printer.read(now);
            said += replies;
            take(replies);
        }
        return said;
    }

    void take(const std::string& replies) {
        bool acknowledged = false;
        for (std::string_view reply : text::split(replies, "\n")) {
            if (text::consume(reply, "Resend: ")) {
                sent = static_cast<std::size_t>(text::takeInteger(reply).value() - 1);
                streams = true;
            }
            streams = streams && reply != "// action:paused";
            acknowledged = acknowledged || reply.starts_with("ok");
        }
        if (acknowledged) {
            sendNext();
        }
    }

    void checkWholePart() {
        runFor(5min);
        std::vector<double> expected;
        for (int move = 1; move <= kMoves; ++move) {
            expected.push_back(move * 5);
        }
        CHECK(ends == expected);
        CHECK(marlin().filamentLaid() == kMoves);
    }

    static constexpr int kMoves = 40;
    /// By then it has heated, and made five moves, the last of which is line 9.
    static constexpr Duration kIntoThePrint = 62s;

    Time now{1h};
    sim::Simulator printer{{.build = sim::stockBuild(sim::Firmware::Prusa)}, now};
    std::vector<std::string> lines;
    std::size_t sent = 0;
    bool streams = true;
    std::vector<double> ends;
};

}  // namespace

TEST_CASE("the simulated MK3S asks again for the moves that a runout drops") {
    PlainHost host;
    host.runFor(PlainHost::kIntoThePrint);
    REQUIRE(host.ends.size() == 5);
    host.marlin().runOutOfFilament();
    CHECK(host.runFor(1s) ==
          "ok\necho:Move aborted\nResend: 10\nok\necho:Enqueing to the front: \"M600\"\n");
    host.runFor(20min);
    CHECK(host.marlin().heaters().nozzle(0).target() == 0);
    while (host.marlin().waitsForKnob()) {
        host.marlin().pressKnob(host.now);
        host.runFor(2min);
    }
    host.checkWholePart();
}

TEST_CASE("the simulated MK3S reads nothing while it recovers from a crash") {
    PlainHost host;
    host.runFor(PlainHost::kIntoThePrint);
    host.marlin().crash(host.now);
    checkContains(host.runFor(1s), "CRASH_DETECTEDX");
    host.printer.write("M118 lost\n", host.now);
    const std::string recovery = host.runFor(20s);
    checkContains(recovery, "Resend: 10\nok\n");
    CHECK(!text::contains(recovery, "lost"));
    host.checkWholePart();
}

TEST_CASE("the simulated MK3S miscounts for a line with no number, and for a numbered M105") {
    PlainHost marked;
    marked.runFor(PlainHost::kIntoThePrint);
    marked.printer.write("M118 marker\n", marked.now);
    marked.runFor(1ms);
    marked.marlin().runOutOfFilament();
    checkContains(marked.runFor(1ms), "ok\nok\necho:Move aborted\nResend: 9\n");

    PlainHost polled("M105");
    polled.runFor(PlainHost::kIntoThePrint);
    polled.marlin().runOutOfFilament();
    checkContains(polled.runFor(1ms), "Resend: 11\n");
}

TEST_CASE("M601 parks the simulated MK3S with the nozzle off, and only M602 brings it back") {
    PlainHost host("M601");
    checkContains(host.runFor(1h), "ok\necho:enqueing \"G1 E-1.000 F2700\"\n// action:paused\n");
    CHECK(host.marlin().headPosition() == Vec3{50, 190, 20});
    CHECK(host.marlin().heaters().nozzle(0).target() == 0);
    CHECK(host.marlin().heaters().bed().target() == 60);
    host.printer.write("M108\nM27\n", host.now);
    CHECK(host.runFor(1s) == "Unknown M code: M108\nok\nPrint saved\nok\n");
    host.printer.write("M602\n", host.now);
    checkContains(host.runFor(2min), "Resend: 16\nok\n// action:resumed\nok\n");
    host.checkWholePart();
}

TEST_CASE("after a thermal anomaly the simulated MK3S drops lines until its knob is pressed") {
    PlainHost host;
    host.runFor(PlainHost::kIntoThePrint);
    host.marlin().thermalAnomaly(host.now);
    checkContains(host.runFor(1s), "// action:paused\necho:Printer stopped due to errors.");
    host.printer.write("M602\n", host.now);
    CHECK(host.runFor(2s) == "echo:busy: paused for user\n");
    host.marlin().pressKnob(host.now);
    host.checkWholePart();
}
