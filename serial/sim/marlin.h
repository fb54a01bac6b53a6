#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "serial/sim/heaters.h"
#include "serial/sim/intake.h"
#include "serial/sim/options.h"
#include "serial/sim/planner.h"

namespace spinneret::serial::sim {

/// The simulated firmware: it runs the commands of its Intake, one after another.
class Marlin {
public:
    Marlin(const Options& options, Time now);

    // The intake holds references to this object.
    Marlin(const Marlin&) = delete;
    Marlin& operator=(const Marlin&) = delete;
    ~Marlin() = default;

    /// A byte from the wire. Returns false if it is lost.
    bool receive(char byte, Time now);

    /// Does all that is due.
    void run(Time now);
    Time nextWake() const;

    /// As the reset button does.
    void reboot(Time now);

    /// Stops for good, as Marlin's kill() does, after printing `cause` as a line.
    void kill(std::string_view cause, Time now);

    bool hasRoom() const {
        return killed_ || intake_.hasRoom();
    }

    bool isKilled() const {
        return killed_;
    }

    bool isMoving(Time now) const {
        return planner_.stillAt(now) > now;
    }

    const Heaters& heaters() const {
        return heaters_;
    }

    const gcode::MachineState& state() const {
        return interpreter_.state();
    }

    std::string& output() {
        return output_;
    }

    /// `observer` gets each known command as it starts to run, without number and checksum.
    void observe(std::function<void(std::string_view)> observer) {
        observer_ = std::move(observer);
    }

private:
    /// The command at the front of the queue, while it blocks.
    struct Running {
        Time until;
        /// What it prints before its `ok`.
        std::string answer;
        /// A move that waits for a planner block.
        std::optional<Duration> move;
        /// For a heat wait: the tool to report on, and when the settling time began.
        std::optional<std::size_t> heatedTool;
        Time inRangeFrom;
        bool forUser = false;
        bool sendsOk = true;
    };

    Running start(const std::string& text, Time now);
    void startG(const gcode::Command& command, const gcode::Effect& effect, Running& running,
                Time now);
    void startM(const gcode::Command& command, Running& running, Time now);
    void startHeating(const gcode::HeatRequest& request, Running& running, Time now);
    void finish(const Running& running, Time now);
    void report(Time now);
    void actEarly(int code);
    bool knows(const gcode::Command& command) const;
    Duration scaled(double seconds) const;

    Options options_;
    std::string output_;
    Intake intake_;
    Planner planner_;
    Heaters heaters_;
    gcode::Interpreter interpreter_;
    std::function<void(std::string_view)> observer_;

    /// The time of the call in progress, for commands that the intake reports early.
    Time now_;
    std::optional<Running> running_;
    bool killed_ = false;
    Duration reportInterval_{};
    Duration inactivityLimit_{};
    Time nextReport_ = kNever;
    Time nextBusy_ = kNever;
    Time nextHeatReport_ = kNever;
    Time nextWait_ = kNever;
    Time lastActivity_;
};

}  // namespace spinneret::serial::sim
