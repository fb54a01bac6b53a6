// Many small prints in virtual time, each with its own firmware, wire faults and mishaps.
// To replay one: SEED=123 TRACE=1 build/tests/serial_tests -tc='chaos*'
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <random>

#include "tests/serial/rig.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

constexpr std::uint32_t kPrints = 10'000;
constexpr int kMoves = 40;

class Dice {
public:
    explicit Dice(std::uint32_t seed) : random_(seed) {}

    int below(int limit) {
        return static_cast<int>(random_() % static_cast<std::uint32_t>(limit));
    }

    bool oneIn(int odds) {
        return below(odds) == 0;
    }

    double faultRate() {
        return oneIn(2) ? 0 : below(40) / 1000.0;
    }

private:
    std::mt19937 random_;
};

sim::Options drawPrinter(Dice& dice, std::uint32_t seed) {
    return {.build = {.bootBanner = !dice.oneIn(3),
                      .autoReport = !dice.oneIn(3),
                      .keepAlive = !dice.oneIn(4),
                      .advancedOk = dice.oneIn(3),
                      .emergencyParser = dice.oneIn(3),
                      .sendsWait = dice.oneIn(6)},
            .faults = {dice.faultRate(), dice.faultRate() / 2, dice.faultRate(), dice.faultRate(),
                       dice.faultRate(), seed},
            .speed = dice.oneIn(4) ? 2.0 : 30.0,
            .baud = std::array{0, 115'200, 250'000}.at(static_cast<std::size_t>(dice.below(3))),
            .roundTrip = 1ms * dice.below(6),
            .loopTime = 100us * dice.below(7)};
}

/// No line of it is one that the host would send of its own accord.
Lines drawJob(Dice& dice) {
    Lines job{"M140 S30.0", "M109 S175.0", "G28 X Y Z", "G1 X100.0 Y100.0 Z0.3 F12000"};
    double x = 100;
    for (int move = 1; move <= kMoves; ++move) {
        x += dice.oneIn(12) ? 2 : 0.2;
        job.push_back(fmt::format("G1 X{:.3f} Y100.000 E{:.3f}", x, move * 0.01));
        if (dice.oneIn(40)) {
            job.push_back(fmt::format("G4 P{}", 100 * move + 1));
        }
    }
    return job;
}

/// Kills the daemon as it writes, so that only a part of its last bytes leave.
void crashInWrite(Rig& rig, Dice& dice) {
    bool cut = false;
    rig.editOutput = [&](std::string& bytes) {
        cut = !bytes.empty();
        bytes.resize(static_cast<std::size_t>(dice.below(static_cast<int>(bytes.size()) + 1)));
    };
    rig.runUntil([&] { return cut; }, 1s);
    rig.editOutput = [](std::string&) {
    };
    rig.crash();
}

/// Returns whether the mishap may rightly end the print.
bool causeMishap(Rig& rig, Dice& dice) {
    const bool lasts = dice.oneIn(10);
    const Duration gap = lasts ? 130s : 1ms * dice.below(3000);
    switch (dice.below(12)) {
        case 0:
        case 1:
        case 2:
        case 3:
            crashInWrite(rig, dice);
            rig.runFor(gap);
            rig.restart();
            return lasts;
        case 4:
        case 5:
        case 6:
            rig.unplug();
            rig.runFor(gap);
            rig.replug();
            return lasts;
        case 7:
        case 8:
            rig.driver->pause(rig.now);
            rig.runFor(gap);
            return false;
        case 9:
            rig.driver->resume(rig.now);
            return false;
        case 10:
            rig.driver->cancel(rig.now);
            return true;
        default:
            rig.marlin().reboot(rig.now);
            return true;
    }
}

struct Tally {
    std::map<std::string, int> outcomes;
    std::uint64_t faults = 0;
    std::size_t cutLinesAuto = 0;
    std::size_t cutLinesStrict = 0;
};

void checkHeaters(Rig& rig) {
    const JobOutcome outcome = rig.ended->outcome;
    const auto safe = [&] {
        return outcome == JobOutcome::Interrupted ? rig.nozzle().target() == 0
                                                  : rig.marlin().heaters().allOff();
    };
    if (outcome != JobOutcome::Done) {
        // A damaged unnumbered line can read as M1, and then it takes the halt after 5 minutes.
        REQUIRE(rig.runUntil([&] { return safe() && rig.driver->settled(); }, 6min));
        REQUIRE((outcome == JobOutcome::Cancelled || !rig.ended->reason.empty()));
    }
}

void runOnePrint(std::uint32_t seed, Tally& tally) {
    Dice dice(seed);
    const Sending sending = dice.oneIn(4) ? Sending::Strict : Sending::Auto;
    Rig rig(drawPrinter(dice, seed), {.sending = sending});
    const Lines job = drawJob(dice);
    rig.start(job);

    bool mayEnd = false;
    for (int mishaps = dice.below(5); mishaps > 0; --mishaps) {
        const std::size_t count = rig.executed.size() + static_cast<std::size_t>(dice.below(25));
        rig.runUntil([&] { return rig.ended || rig.executed.size() >= count; }, 20s);
        rig.runFor(10us * dice.below(600));
        mayEnd = causeMishap(rig, dice) || mayEnd;
        rig.runFor(0s);
    }
    rig.driver->resume(rig.now);
    const bool done = rig.finish() == JobOutcome::Done;
    INFO("ended with: ", rig.ended->reason);
    REQUIRE((done || mayEnd));
    REQUIRE((mayEnd || !rig.marlin().isMoving(rig.now)));
    checkHeaters(rig);

    Lines run = rig.executed;
    std::erase_if(
        run, [&](const std::string& line) { return std::ranges::find(job, line) == job.end(); });
    const auto expected =
        static_cast<std::ptrdiff_t>(done ? job.size() : std::min(run.size(), job.size()));
    REQUIRE(run == Lines(job.begin(), job.begin() + expected));

    constexpr std::array kNames{"done", "cancelled", "failed", "interrupted", "not started"};
    ++tally.outcomes[kNames.at(static_cast<std::size_t>(rig.ended->outcome))];
    tally.faults += rig.printer.faultCount();
    (sending == Sending::Auto ? tally.cutLinesAuto : tally.cutLinesStrict) += rig.cutLines.size();
}

}  // namespace

TEST_CASE("chaos: every print runs each line once in order, or ends safely and says why") {
    const char* replay = std::getenv("SEED");
    const auto first = replay == nullptr ? 1 : static_cast<std::uint32_t>(std::stoul(replay));
    Tally tally;
    for (std::uint32_t seed = first; seed <= (replay == nullptr ? kPrints : first); ++seed) {
        INFO("SEED=", seed);
        runOnePrint(seed, tally);
    }
    for (const auto& [outcome, count] : tally.outcomes) {
        fmt::print("{} {}, ", count, outcome);
    }
    fmt::print("{} wire faults. Cut lines that ran: {} with auto, {} with strict.\n", tally.faults,
               tally.cutLinesAuto, tally.cutLinesStrict);
}
