#include <algorithm>
#include <numeric>

#include "core/text/strings.h"
#include "tests/serial/rig.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

/// The most lines and bytes that were ever sent and not yet answered.
struct Window {
    explicit Window(Rig& rig) {
        rig.editOutput = [this](std::string& bytes) {
            for (const std::string_view line : text::split(bytes, "\n")) {
                inFlight.push_back(line.size() + 1);
                mostLines = std::max(mostLines, inFlight.size());
                mostBytes =
                    std::max(mostBytes, std::accumulate(inFlight.begin(), inFlight.end(), 0UL));
            }
        };
        rig.editReplies = [this](std::string& bytes) {
            for (const std::string_view line : text::split(bytes, "\n")) {
                if (line.starts_with("ok") && !inFlight.empty()) {
                    inFlight.erase(inFlight.begin());
                }
            }
        };
    }

    std::vector<std::size_t> inFlight;
    std::size_t mostLines = 0;
    std::size_t mostBytes = 0;
};

std::size_t mostInFlight(Rig& rig, const Lines& job) {
    rig.settle();
    Window window(rig);
    rig.start(job);
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == job);
    CHECK(window.mostBytes <= 126);
    CHECK(rig.printer.overflowedBytes() == 0);
    rig.editOutput = [](std::string&) {
    };
    rig.editReplies = [](std::string&) {
    };
    return window.mostLines;
}

}  // namespace

TEST_CASE("strict keeps one line in flight, and auto leaves a slot for an emergency stop") {
    Rig strict(usbLink(), {.sending = Sending::Strict});
    CHECK(mostInFlight(strict, fineCurve(500)) == 1);
    Rig stock(usbLink());
    CHECK(mostInFlight(stock, fineCurve(500)) == 3);
    Rig advanced(usbLink({.advancedOk = true}));
    CHECK(mostInFlight(advanced, fineCurve(500)) == 3);
    Rig withParser(usbLink({.emergencyParser = true}));
    CHECK(mostInFlight(withParser, fineCurve(500)) == 4);
}

TEST_CASE("auto sends ahead only through plain moves that are shorter than a round trip") {
    Rig rig(usbLink());
    CHECK(mostInFlight(rig, sampleJob(300)) == 1);

    Lines broken;
    for (const std::string& line : fineCurve(100)) {
        broken.insert(broken.end(), {line, "M106 S9"});
    }
    CHECK(mostInFlight(rig, broken) == 1);

    Lines slowed = fineCurve(100);
    slowed.insert(slowed.begin(), "M220 S10");
    CHECK(mostInFlight(rig, slowed) == 1);
}

TEST_CASE("after a resend, lines go singly until a whole job has passed clean, across restarts") {
    Rig rig(usbLink());
    rig.start(fineCurve(300));
    rig.editOutput = replaceOnce("Y100.100", "Y100.101");
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == fineCurve(300));
    CHECK(!rig.driver->health(rig.now).sendsAhead);

    rig.crash();
    rig.restart();
    CHECK(mostInFlight(rig, fineCurve(300)) == 1);
    CHECK(mostInFlight(rig, fineCurve(300)) == 3);
}

TEST_CASE("the question after a reconnect is no resend") {
    Rig rig(usbLink());
    rig.start(fineCurve(300));
    REQUIRE(rig.runUntil([&] { return rig.executed.size() > 100; }));
    rig.editOutput = [](std::string& bytes) {
        bytes.clear();
    };
    rig.runFor(20ms);
    rig.unplug();
    rig.editOutput = [](std::string&) {
    };
    rig.replug();
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(rig.commandsRun() == fineCurve(300));
    CHECK(rig.driver->health(rig.now).sendsAhead);
}

TEST_CASE("with ADVANCED_OK, a lost ok among lines sent ahead costs nothing") {
    Rig rig(usbLink({.advancedOk = true}));
    rig.start(fineCurve(300));
    rig.editReplies =
        eachLine([](const std::string& line) { return line.starts_with("ok N100 ") ? "" : line; });
    CHECK(rig.finish() == JobOutcome::Done);
    CHECK(!text::contains(rig.written, "N-9"));
}

TEST_CASE("the link's health shows its rate, round trip and a starving planner") {
    Rig rig(usbLink(), {.sending = Sending::Strict});
    rig.start(fineCurve(1000));
    REQUIRE(rig.runUntil([&] { return rig.executed.size() > 900; }));
    const LinkHealth starving = rig.driver->health(rig.now).link;
    CHECK(starving.roundTripSeconds.value() == doctest::Approx(0.0056).epsilon(0.0003));
    CHECK(starving.linesPerSecond == doctest::Approx(1 / *starving.roundTripSeconds).epsilon(0.05));
    CHECK(starving.plannerRanDry > 850);

    Rig fed(usbLink());
    fed.start(sampleJob(300));
    fed.finish();
    CHECK(fed.driver->health(fed.now).link.plannerRanDry == 0);
}
