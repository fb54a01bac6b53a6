#include "serial/sim/moves.h"

#include <algorithm>
#include <cmath>

#include "serial/sim/texts.h"

namespace spinneret::serial::sim {
namespace {

constexpr double kHomingSeconds = 8;
constexpr double kProbingSeconds = 30;

/// At its feed rate, or as fast as the slowest axis can go.
double secondsFor(const gcode::Effect& effect, const Board& board) {
    const gcode::Move& move = *effect.move;
    const Vec3 step = move.to - move.from;
    const motion::Axes& top = board.settings.limits.topSpeed;
    return std::max({effect.seconds / board.axes.state().speedFactor, std::abs(step.x) / top[0],
                     std::abs(step.y) / top[1], std::abs(step.z) / top[2],
                     std::abs(move.filament) / top[motion::kE]});
}

/// The firmware goes on as if the filament had moved.
void preventColdExtrusion(Board& board, gcode::Move& move) {
    if (move.filament != 0 && !board.settings.extrudesCold &&
        board.nozzle().temperature(board.now) < board.settings.coldestExtrusion) {
        board.say("echo: cold extrusion prevented");
        move.filament = 0;
    }
}

/// Returns whether it is on, which it cannot be without a mesh.
bool setLevelling(Board& board, bool wanted) {
    gcode::MachineState state = board.axes.state();
    state.levelling = wanted && board.settings.hasMesh;
    board.axes.setState(state);
    return state.levelling;
}

void reportLevelling(Board& board, bool wanted) {
    const bool on = setLevelling(board, wanted);
    if (wanted && !on) {
        board.say("Error:Failed to enable Bed Leveling");
    }
    board.say("echo:Bed Leveling " + std::string(onOffText(board.dialect, on)));
}

/// For moves of the firmware's own, which last up to the end of `wait`.
Wait moveUntil(Board& board, const Wait& wait) {
    board.inactivity.noteCommand(board.now);
    board.inactivity.noteMoves(wait.until);
    if (board.dialect.clock.homingAndArcs) {
        board.inactivity.restart(board.now);
    }
    return wait;
}

}  // namespace

Routine planMove(Board& board, const gcode::Command& command) {
    const gcode::MachineState& state = board.axes.state();
    const Motors::Origin origin{state.position, state.extruderPosition, state.mmPerMinute};
    const bool isArc = command.number() >= 2;
    if (isArc && !gcode::Interpreter(state).run(command).move->arc) {
        board.say("Error:G2/G3 bad parameters");
        co_return;
    }
    const gcode::Effect effect = board.axes.run(command);
    if (effect.seconds == 0) {
        co_return;
    }
    Motors::Block block{*effect.move, origin};
    preventColdExtrusion(board, block.move);
    block.pieces = isArc ? block.move.arc->chords() : 1;
    block.duration = board.scaled(secondsFor(effect, board) / static_cast<double>(block.pieces));
    for (; block.piece < block.pieces; ++block.piece) {
        while (board.motors.freeBlocks() == 0) {
            co_yield Wait{board.motors.roomAt()};
        }
        board.motors.add(block);
        board.inactivity.noteMoves(board.motors.stillAt());
    }
    if (isArc && board.dialect.clock.homingAndArcs) {
        board.inactivity.restart(board.now);
    }
}

Routine homeAxes(Board& board, const gcode::Command& command) {
    co_yield board.untilStill();
    board.axes.home(command);
    co_yield moveUntil(board, board.dwell(kHomingSeconds));
    if (board.is(Firmware::Marlin20)) {
        // Creality has put an M420 S1 into it.
        reportLevelling(board, true);
    } else if (!board.is(Firmware::Marlin21)) {
        setLevelling(board, false);
    }
    if (!board.is(Firmware::Prusa)) {
        board.out += positionText(board);
    }
}

Routine declarePosition(Board& board, const gcode::Command& command) {
    if (board.dialect.lines.reader < Reader::Marlin119 && command.hasAnyOf("XYZ")) {
        co_yield board.untilStill();
    }
    board.axes.run(command);
    if (!board.is(Firmware::Prusa)) {
        board.out += positionText(board);
    }
}

Routine probeBed(Board& board, const gcode::Command& command) {
    co_yield board.untilStill();
    board.axes.run(command);
    co_yield moveUntil(board, board.dwell(kProbingSeconds));
    board.settings.hasMesh = !board.build.probeFails;
    if (board.is(Firmware::Prusa) && board.build.probeFails) {
        // This has no line end. It then levels Z and tries again, which here succeeds.
        board.out +=
            "Bed leveling failed. Sensor didn't trigger. Debris on nozzle? Waiting for reset.";
        co_yield moveUntil(board, board.dwell(2 * kProbingSeconds));
        board.settings.hasMesh = true;
    } else if (board.dialect.isMarlin1() || board.dialect.isMarlin2()) {
        const std::string_view failure =
            board.dialect.isMarlin1() ? "Error:Probing failed\n" : "Error:Probing Failed\n";
        board.out += board.build.probeFails ? std::string(failure) : meshText();
        board.out += positionText(board);
    }
    setLevelling(board, true);
}

void switchLevelling(Board& board, const gcode::Command& command) {
    if (command.has('V') && board.settings.hasMesh) {
        board.out += meshText();
    }
    const auto wanted = command.value('S');
    reportLevelling(board, wanted ? *wanted != 0 : board.axes.state().levelling);
}

}  // namespace spinneret::serial::sim
