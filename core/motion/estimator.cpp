#include "core/motion/estimator.h"

#include <algorithm>
#include <array>
#include <utility>

namespace spinneret::motion {
namespace {

using gcode::Command;

/// Whether Marlin lets the queued moves run out before it does this command.
bool stopsMotion(const Command& command) {
    constexpr std::array kG{4, 12, 26, 27, 28, 29, 30, 33, 34, 35, 80};
    constexpr std::array kM{0, 1, 81, 109, 125, 190, 191, 226, 303, 400, 600, 601, 701, 702};
    if (command.letter() == 'G') {
        return std::ranges::find(kG, command.number()) != kG.end();
    }
    const bool releasesMotors = (command.is('M', 18) || command.is('M', 84)) && !command.has('S');
    return releasesMotors ||
           (command.letter() == 'M' && std::ranges::find(kM, command.number()) != kM.end());
}

}  // namespace

void Estimator::run(const Command& command, const gcode::Effect& effect,
                    const gcode::MachineState& state) {
    const bool renamesE =
        std::exchange(extruderPosition_, state.extruderPosition) != state.extruderPosition;
    if (effect.move) {
        move(*effect.move, state);
        return;
    }
    if (effect.switchesRetraction) {
        retract(state);
        return;
    }
    const double advance = limits_.advanceSeconds;
    limits_.apply(command);
    if (command.is('M', 501) || command.is('M', 502)) {
        limits_ = stored_;
    }
    const bool readvanced = limits_.linearAdvance && advance != limits_.advanceSeconds;
    const bool changedTool = std::exchange(tool_, state.tool) != state.tool;
    if (readvanced || changedTool || stopsMotion(command)) {
        planner_.comeToRest();
        waited_ += effect.seconds;
    }
    if (command.is('G', 28)) {
        planner_.place(targetOf(state.machinePosition()));
    } else if (command.is('G', 92) && renamesE) {
        planner_.addMarker();
    }
}

void Estimator::move(const gcode::Move& move, const gcode::MachineState& state) {
    const double filament = move.filament * state.filamentPerE * state.flowFactor;
    double mmPerSecond = state.mmPerMinute / 60 * state.speedFactor;
    if (move.swing > 0) {
        const double top = limits_.topTurnSpeed.at(move.swungAxis);
        const double leastSeconds = top > 0 ? move.swing / top : 0;
        if (move.length == 0) {
            // F is in degrees where nothing else moves.
            planner_.comeToRest();
            waited_ += std::max(move.swing / mmPerSecond, leastSeconds);
        } else if (leastSeconds > 0) {
            mmPerSecond = std::min(mmPerSecond, move.length / leastSeconds);
        }
    }
    if (move.arc) {
        followArc(*move.arc, filament, mmPerSecond);
        return;
    }
    fed_ += filament;
    planner_.add({targetOf(move.to), mmPerSecond});
}

void Estimator::followArc(const gcode::Arc& arc, double filament, double mmPerSecond) {
    const std::size_t chords = arc.chords();
    const double share = 1 / static_cast<double>(chords);
    const double chordMm = arc.radius() * std::abs(arc.sweep()) * share;
    const double acceleration = std::min(limits_.topAcceleration[0], limits_.topAcceleration[1]);
    const double speed = std::min({limits_.topSpeed[0], limits_.topSpeed[1], mmPerSecond});
    const double fastestSquared = std::min(speed * speed, acceleration * arc.radius());
    arc.cut(chords, [&](const Vec3& end, std::size_t index) {
        const double restMm = chordMm * static_cast<double>(chords - index);
        const bool inside = index > 1 && index < chords;
        fed_ += filament * share;
        planner_.add({targetOf(end), mmPerSecond, inside ? arc.radius() : 0,
                      std::min(fastestSquared, 2 * acceleration * restMm)});
    });
}

void Estimator::retract(const gcode::MachineState& state) {
    if (!limits_.firmwareRetraction) {
        return;
    }
    const Vec3 position = state.machinePosition();
    if (state.firmwareRetracted) {
        fed_ -= limits_.retractLength;
        planner_.add({targetOf(position), limits_.retractSpeed});
        lift_ = limits_.retractLift;
        planner_.add({targetOf(position), limits_.topSpeed[2]});
    } else {
        lift_ = 0;
        planner_.add({targetOf(position), limits_.topSpeed[2]});
        fed_ += limits_.retractLength + limits_.recoverExtra;
        planner_.add({targetOf(position), limits_.recoverSpeed});
    }
}

Axes Estimator::targetOf(const Vec3& position) const {
    return {position.x, position.y, position.z + lift_, fed_};
}

}  // namespace spinneret::motion
