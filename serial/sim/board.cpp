#include "serial/sim/board.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace spinneret::serial::sim {
namespace {

motion::Limits factoryLimits(const Dialect& dialect) {
    return dialect.limits.empty() ? motion::Limits{}
                                  : motion::readLimits(dialect.limits, "A dialect");
}

}  // namespace

Board::Board(const Options& options, Intake::EarlyHandler onEarlyCommand, Time start)
    : build(options.build),
      speed(options.speed),
      dialect(dialectOf(build.firmware)),
      codes(build),
      now(start),
      intake(out, dialect.lines, build.emergencyParser, std::move(onEarlyCommand)),
      motors(dialect.plannerBlocks),
      axes(dialect, motors),
      heaters(build, speed),
      card(build),
      inactivity(dialect.clock, start) {}

void Board::reset() {
    intake.reset();
    commandIsQueued = false;
    ownRoutines.clear();
    motors.stop();
    axes = Axes(dialect, motors);
    heaters.turnOff(now);
    card = Card(build);
    settings = {.limits = factoryLimits(dialect),
                .coldestExtrusion = dialect.coldestExtrusion,
                .hasMesh = build.mesh};
    inactivity = InactivityTimer(dialect.clock, now);
    safetyTimer.set(dialect.safetyTimeout, now);
    reportTimer = {};
    busyTimer.set(std::chrono::seconds(build.keepAlive ? 2 : 0), now);
}

void Board::advanceTo(Time time) {
    now = std::max(now, time);
    motors.turnUntil(now);
}

void Board::acknowledge() {
    if (build.advancedOk) {
        const auto number = intake.queue().front().number;
        out += fmt::format("ok{} P{} B{}\n", number ? fmt::format(" N{}", *number) : "",
                           motors.freeBlocks(), dialect.lines.queueSlots - intake.queue().size());
    } else {
        say("ok");
    }
    inactivity.noteCommand(now);
    popCommand();
}

void Board::popCommand() {
    intake.queue().pop_front();
    commandIsQueued = false;
}

}  // namespace spinneret::serial::sim
