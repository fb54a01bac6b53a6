// Many prints in virtual time, each with its own firmware, wire faults and mishaps.
// To replay one: SEED=123 TRACE=1 build/tests/serial_tests -tc='chaos: every*'
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <random>

#include "core/text/strings.h"
#include "tests/serial/rig.h"

using namespace spinneret;
using namespace spinneret::serial;
using namespace spinneret::test;

namespace {

constexpr std::uint32_t kPrints = 10'000;
constexpr std::uint32_t kLongPrints = 35;
constexpr int kMoves = 40;
constexpr double kFilamentPerMove = 0.01;
constexpr std::array kPauses{"M0", "M1 Swap", "M25", "M600", "M601", "M226", "@pause", "PAUSE"};

class Dice {
public:
    explicit Dice(std::uint32_t seed) : random_(seed) {}

    int below(int limit) {
        return static_cast<int>(random_() % static_cast<std::uint32_t>(limit));
    }

    bool oneIn(int odds) {
        return below(odds) == 0;
    }

    auto oneOf(const auto& choices) {
        return choices.at(random_() % choices.size());
    }

    double faultRate() {
        return oneIn(2) ? 0 : below(40) / 1000.0;
    }

private:
    std::mt19937 random_;
};

sim::Build drawMarlin21(Dice& dice) {
    sim::Build build{.bootBanner = !dice.oneIn(3),
                     .autoReport = !dice.oneIn(3),
                     .keepAlive = !dice.oneIn(4),
                     .advancedOk = dice.oneIn(3),
                     .emergencyParser = dice.oneIn(3),
                     .sendsWait = dice.oneIn(6)};
    build.hostActions = build.emergencyParser && build.keepAlive && dice.oneIn(2);
    return build;
}

/// Marlin 2.1 comes in the most builds, so it gets three prints in nine.
sim::Options drawPrinter(Dice& dice, std::uint32_t seed) {
    const std::size_t index = seed % (kFirmwares.size() + 2);
    const bool isStock =
        index < kFirmwares.size() && kFirmwares.at(index) != sim::Firmware::Marlin21;
    return {.build = isStock ? sim::stockBuild(kFirmwares.at(index)) : drawMarlin21(dice),
            .faults = {dice.faultRate(), dice.faultRate() / 2, dice.faultRate(), dice.faultRate(),
                       dice.faultRate(), seed},
            .speed = dice.oneIn(4) ? 2.0 : 30.0,
            .baud = dice.oneOf(std::array{0, 115'200, 250'000}),
            .roundTrip = 1ms * dice.below(6),
            .loopTime = 100us * dice.below(7)};
}

struct Job {
    Lines lines;
    /// Those that the printer must run. None is one that the host would send of its own accord.
    Lines commands;
    /// The moves that come before its pause, or all of them.
    int movesBeforePause = kMoves;

    void add(const std::string& command) {
        lines.push_back(command);
        commands.push_back(command);
    }
};

Job drawJob(Dice& dice) {
    Job job;
    for (const char* command :
         {"M140 S30.0", "M109 S190.0", "G28 X Y Z", "G1 X100.0 Y100.0 Z0.3 F12000"}) {
        job.add(command);
    }
    job.movesBeforePause = dice.oneIn(4) ? dice.below(kMoves) : kMoves;
    double x = 100;
    for (int move = 0; move < kMoves; ++move) {
        if (move == job.movesBeforePause) {
            job.lines.emplace_back(dice.oneOf(kPauses));
        }
        x += dice.oneIn(12) ? 2 : 0.2;
        job.add(fmt::format("G1 X{:.3f} Y100.000 E{:.3f}", x, (move + 1) * kFilamentPerMove));
        if (dice.oneIn(40)) {
            job.add(fmt::format("G4 P{}", 100 * move + 1));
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

/// What the mishaps of a print allow it to do.
struct Excuses {
    bool mayEnd = false;
    /// Prusa-Firmware may have dropped lines that it had begun to run.
    bool rewound = false;
    bool resumed = false;
};

void causeMishap(Rig& rig, const sim::Build& build, Dice& dice, Excuses& excuses) {
    const bool lasts = dice.oneIn(10);
    const Duration gap = lasts ? 130s : 1ms * dice.below(3000);
    switch (dice.below(14)) {
        case 0:
        case 1:
        case 2:
        case 3:
            crashInWrite(rig, dice);
            rig.runFor(gap);
            rig.restart();
            excuses.mayEnd |= lasts;
            break;
        case 4:
        case 5:
        case 6:
            rig.unplug();
            rig.runFor(gap);
            rig.replug();
            excuses.mayEnd |= lasts;
            break;
        case 7:
        case 8:
            rig.driver->pause(rig.now);
            rig.runFor(gap);
            break;
        case 9:
            rig.driver->resume(rig.now);
            excuses.resumed = true;
            break;
        case 10:
            rig.driver->cancel(rig.now);
            excuses.mayEnd = true;
            break;
        case 11:
            rig.marlin().reboot(rig.now);
            excuses.mayEnd = true;
            break;
        case 12:
            if (build.keepAlive) {
                rig.marlin().runOutOfFilament();
            }
            excuses.rewound = true;
            break;
        default:
            rig.marlin().crash(rig.now);
            excuses.rewound = true;
            break;
    }
}

struct Tally {
    std::map<std::string, int> outcomes;
    std::uint64_t faults = 0;
    std::uint32_t leftHot = 0;
    std::size_t cutLinesAuto = 0;
    std::size_t cutLinesStrict = 0;
};

void checkHeaters(Rig& rig, Tally& tally) {
    const JobOutcome outcome = rig.ended->outcome;
    const auto safe = [&] {
        return outcome == JobOutcome::Interrupted ? rig.nozzle().target() == 0
                                                  : rig.marlin().heaters().allOff();
    };
    if (outcome != JobOutcome::Done) {
        // A wait that nothing breaks takes the halt after 5 minutes.
        const auto ended = [&] {
            return safe() && (rig.driver->settled() || rig.marlin().waitsForKnob());
        };
        if (!rig.runUntil(ended, 6min)) {
            // A firmware that waits with a full queue reads no M112, and then a person is told.
            REQUIRE(rig.marlin().waitsForKnob());
            REQUIRE((rig.raised(AlarmKind::StillHot) ||
                     text::contains(rig.status.problem, "does not answer")));
            ++tally.leftHot;
        }
        REQUIRE((outcome == JobOutcome::Cancelled || !rig.ended->reason.empty()));
    }
}

void checkCommands(const Rig& rig, const Job& job) {
    Lines run = rig.executed;
    std::erase_if(run, [&](const std::string& line) {
        return std::ranges::find(job.commands, line) == job.commands.end();
    });
    const std::size_t all = job.commands.size();
    const std::size_t expected =
        rig.ended->outcome == JobOutcome::Done ? all : std::min(run.size(), all);
    REQUIRE(run == Lines(job.commands.begin(),
                         job.commands.begin() + static_cast<std::ptrdiff_t>(expected)));
}

/// By the motors: every bead is there, at its height.
void checkPart(const Rig& rig, const Job& job) {
    for (const std::string& command : job.commands) {
        const gcode::Command wanted(command);
        const auto isIt = [&](const gcode::Move& extrusion) {
            return distance(extrusion.to, {*wanted.value('X'), 100, 0.3}) < 1e-4;
        };
        INFO(command);
        REQUIRE((!wanted.has('E') || std::ranges::any_of(rig.extrusions, isIt)));
    }
}

void runOnePrint(std::uint32_t seed, Tally& tally) {
    Dice dice(seed);
    const Sending sending = dice.oneIn(4) ? Sending::Strict : Sending::Auto;
    const sim::Options options = drawPrinter(dice, seed);
    Rig rig(options, {.sending = sending});
    const Job job = drawJob(dice);
    rig.start(job.lines);

    if (rig.marlin().isKilled()) {
        // One wrong bit has made M112 of the greeting's M110.
        REQUIRE(rig.finish() == JobOutcome::NotStarted);
        return;
    }
    Excuses excuses;
    for (int mishaps = dice.below(5); mishaps > 0; --mishaps) {
        const std::size_t count = rig.executed.size() + static_cast<std::size_t>(dice.below(25));
        rig.runUntil([&] { return rig.ended || rig.executed.size() >= count; }, 20s);
        rig.runFor(10us * dice.below(600));
        causeMishap(rig, options.build, dice, excuses);
        rig.runFor(0s);
    }
    if (job.movesBeforePause < kMoves && !excuses.resumed) {
        rig.runUntil([&] { return rig.ended.has_value(); }, 90s);
        const double allowed = (job.movesBeforePause + 0.5) * kFilamentPerMove;
        REQUIRE(std::ranges::none_of(rig.executed, [&](const std::string& line) {
            return line.starts_with("G1 X") && gcode::Command(line).value('E') > allowed;
        }));
    }
    const bool done = rig.attendToEnd() == JobOutcome::Done;
    INFO("ended with: ", rig.ended->reason);
    excuses.mayEnd |= rig.stoppedByChance;
    REQUIRE((done || excuses.mayEnd));
    REQUIRE((excuses.mayEnd || !rig.marlin().isMoving(rig.now)));
    checkHeaters(rig, tally);
    if (!excuses.rewound || options.build.firmware != sim::Firmware::Prusa) {
        checkCommands(rig, job);
    }
    if (!excuses.mayEnd && rig.cutLines.empty()) {
        checkPart(rig, job);
        REQUIRE(!rig.raised(AlarmKind::Spoilt));
        REQUIRE(!rig.raised(AlarmKind::ColdNozzle));
    }

    constexpr std::array kNames{"done", "cancelled", "failed", "interrupted", "not started"};
    ++tally.outcomes[kNames.at(static_cast<std::size_t>(rig.ended->outcome))];
    tally.faults += rig.printer.faultCount();
    (sending == Sending::Auto ? tally.cutLinesAuto : tally.cutLinesStrict) += rig.cutLines.size();
}

/// Three hours of slow moves with no heat wait, on a board that has stood for an hour.
void runLongPrint(std::uint32_t seed) {
    constexpr int kSlowMoves = 1080;
    Dice dice(seed);
    const double noise = dice.faultRate() / 4;
    Rig rig({.build = sim::stockBuild(kFirmwares.at(seed % kFirmwares.size())),
             .faults = {.corruptLine = noise, .loseOk = noise, .seed = seed},
             .baud = 115'200},
            {.timeouts = {.bedOffAfter = 5 * 3600}});
    Lines job{"M140 S60", "M109 S200", "G28", "M83", "G1 X50 Y50 Z0.3 F600"};
    for (int move = 1; move <= kSlowMoves; ++move) {
        job.push_back(fmt::format("G1 X{} E1", move % 2 == 0 ? 50 : 150));
    }
    job.insert(job.begin() + 100 + dice.below(800), dice.oneOf(kPauses));
    rig.runFor(1h);
    rig.start(job);

    rig.runFor(1min * (5 + dice.below(10)));
    rig.crash();
    rig.restart();
    rig.runFor(1min);
    rig.driver->pause(rig.now);
    rig.runFor(1h * (2 + dice.below(5)));
    REQUIRE(rig.marlin().heaters().nozzle(0).target() == 0);
    REQUIRE(rig.marlin().holdsMotors(rig.now));
    rig.driver->resume(rig.now);

    rig.runFor(1min);
    REQUIRE(rig.runUntil([&] { return rig.paused || rig.ended; }));
    rig.runFor(1h * (2 + dice.below(3)));
    REQUIRE(rig.paused);
    const JobOutcome outcome = rig.attendToEnd();
    INFO("ended with: ", rig.ended->reason);
    REQUIRE(outcome == JobOutcome::Done);
    REQUIRE(rig.marlin().filamentLaid() == doctest::Approx(kSlowMoves));
    rig.runFor(1h);
    REQUIRE(!rig.marlin().isKilled());
    REQUIRE(rig.marlin().heaters().allOff());
}

void forEachSeed(std::uint32_t count, const std::function<void(std::uint32_t)>& run) {
    const char* replay = std::getenv("SEED");
    const auto first = replay == nullptr ? 1 : static_cast<std::uint32_t>(std::stoul(replay));
    for (std::uint32_t seed = first; seed <= (replay == nullptr ? count : first); ++seed) {
        INFO("SEED=", seed);
        run(seed);
    }
}

}  // namespace

TEST_CASE("chaos: every print runs each line once in order, or ends safely and says why") {
    Tally tally;
    forEachSeed(kPrints, [&](std::uint32_t seed) { runOnePrint(seed, tally); });
    for (const auto& [outcome, count] : tally.outcomes) {
        fmt::print("{} {}, ", count, outcome);
    }
    fmt::print("{} wire faults. Cut lines that ran: {} with auto, {} with strict.\n", tally.faults,
               tally.cutLinesAuto, tally.cutLinesStrict);
    fmt::print("{} left hot in a wait that took no command.\n", tally.leftHot);
    CHECK(tally.leftHot <= kPrints / 1000);
}

TEST_CASE("chaos: no timer ends a print of hours, with pauses of hours, on any firmware") {
    forEachSeed(kLongPrints, runLongPrint);
}
