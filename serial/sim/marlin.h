#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "core/motion/limits.h"
#include "serial/sim/heaters.h"
#include "serial/sim/intake.h"
#include "serial/sim/options.h"
#include "serial/sim/planner.h"

namespace spinneret::serial::sim {

/// The simulated firmware: it runs the commands of its Intake, one after another. marlin.cpp has
/// the main loop, and marlin_commands.cpp what each command does.
class Marlin {
public:
    /// Gets each known command as it starts to run, without number and checksum, and whether it
    /// had them.
    using Observer = std::function<void(std::string_view command, bool numbered)>;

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

    /// As its filament sensor does: it pauses by itself before the next command.
    void runOutOfFilament() {
        ranOut_ = true;
    }

    bool hasRoom() const {
        return killed_ || intake_.hasRoom();
    }

    bool isKilled() const {
        return killed_;
    }

    bool isMoving(Time now) const {
        return planner_.stillAt(now) > now;
    }

    bool holdsMotors(Time now) const {
        return motorHold_ == Duration{} || now < lastActivity_ + motorHold_;
    }

    Heaters& heaters() {
        return heaters_;
    }

    const gcode::MachineState& state() const {
        return interpreter_.state();
    }

    std::string& output() {
        return output_;
    }

    void observe(Observer observer) {
        observer_ = std::move(observer);
    }

private:
    /// What blocks the main loop: the command at the front of the queue, or a filament change.
    struct Running {
        Time until;
        /// What it prints when it ends, before its `ok`.
        std::string answer;
        /// A move, as the planner blocks that it has yet to add. An arc has many.
        gcode::Move move;
        std::size_t blocksLeft = 0;
        Duration blockTime{};
        /// For a heat wait: the tool to report on, and when the settling time began.
        std::optional<std::size_t> heatedTool;
        Time inRangeFrom;
        bool forUser = false;
        bool changesFilament = false;
        /// A filament change ends in a menu that only M876 answers.
        bool inPurgeMenu = false;
        bool sendsOk = true;
        bool fromQueue = true;
    };

    void planBlocks(Running& running, Time now);
    void finish(const Running& running, Time now);
    void report(Time now);
    Time shutdownAt() const;
    void actEarly(const gcode::Command& command);
    void releaseWait(const gcode::Command& command, Running& running);
    Duration scaled(double seconds) const;

    bool knows(const gcode::Command& command) const;
    Running start(const Intake::Queued& queued, Time now);
    void startMove(const gcode::Effect& effect, Running& running, Time now);
    void startG(const gcode::Command& command, double dwellSeconds, Running& running, Time now);
    void startM(const gcode::Command& command, Running& running, Time now);
    void setTimer(const gcode::Command& command, Running& running, Time now);
    void startHeating(const gcode::HeatRequest& request, Running& running, Time now);
    void startUserWait(const gcode::Command& command, std::string_view text, Running& running,
                       Time now);
    Running startFilamentChange(std::string_view cause);
    void placeHead(const Vec3& machinePosition);

    Options options_;
    std::string output_;
    Intake intake_;
    Planner planner_;
    Heaters heaters_;
    gcode::Interpreter interpreter_;
    motion::Limits limits_;
    Observer observer_;

    /// The time of the call in progress, for commands that the intake reports early.
    Time now_;
    std::optional<Running> running_;
    bool killed_ = false;
    bool ranOut_ = false;
    Duration reportInterval_{};
    Duration busyInterval_{};
    Duration inactivityLimit_{};
    Duration motorHold_{};
    Time nextReport_ = kNever;
    Time nextBusy_ = kNever;
    Time nextHeatReport_ = kNever;
    Time nextWait_ = kNever;
    Time lastActivity_;
};

}  // namespace spinneret::serial::sim
