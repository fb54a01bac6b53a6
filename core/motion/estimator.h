#pragma once

#include "core/gcode/interpreter.h"
#include "core/motion/planner.h"

namespace spinneret::motion {

/// Times a job on a model of Marlin: it does with each command what the firmware does between its
/// parser and its planner. Heating, homing, probing and waits for a person take no time here.
class Estimator {
public:
    explicit Estimator(const Limits& limits)
        : stored_(limits), limits_(limits), planner_(limits_) {}

    // The planner holds a reference to the limits.
    Estimator(const Estimator&) = delete;
    Estimator& operator=(const Estimator&) = delete;
    ~Estimator() = default;

    /// `effect` and `state` are what the interpreter has made of `command`.
    void run(const gcode::Command& command, const gcode::Effect& effect,
             const gcode::MachineState& state);

    /// When the firmware takes the next command. Moves may still be queued then.
    double seconds() const {
        return planner_.seconds() + waited_;
    }

    /// When the last move has ended.
    double finish() {
        planner_.comeToRest();
        return seconds();
    }

private:
    void move(const gcode::Move& move, const gcode::MachineState& state);
    void followArc(const gcode::Arc& arc, double filament, double mmPerSecond);
    void retract(const gcode::MachineState& state);
    Axes targetOf(const Vec3& position) const;

    /// What M501 and M502 are taken to bring back.
    Limits stored_;
    Limits limits_;
    Planner planner_;
    double waited_ = 0;
    /// What the extruder's motor has fed since the start.
    double fed_ = 0;
    double extruderPosition_ = 0;
    /// How far G10 has lifted the head.
    double lift_ = 0;
    std::uint8_t tool_ = 0;
};

}  // namespace spinneret::motion
