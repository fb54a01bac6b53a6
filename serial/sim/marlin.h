#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "serial/sim/board.h"
#include "serial/sim/pausing.h"

namespace spinneret::serial::sim {

class BuddyPausing;
class PrusaPausing;

/// The simulated firmware: it runs the commands of its Intake, one after another. marlin.cpp has
/// the main loop, and marlin_commands.cpp finds the routine for each command.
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

    Time nextWake() const {
        return nextWake_;
    }

    /// Carries out planned moves, which needs no pass of the main loop.
    void turnMotors(Time now) {
        board_.advanceTo(now);
    }

    /// As the reset button does. It also brings the power back.
    void reboot(Time now);

    /// Stops for good, as Marlin's kill() does, and prints `cause` as a line.
    void kill(std::string_view cause, Time now);

    /// As its filament sensor does. Marlin starts a filament change before the next command, and
    /// Prusa-Firmware as soon as it is moving. A firmware with no M600 does nothing.
    void runOutOfFilament();

    /// Takes the next step that a person would take to get on: it ends a wait, or else resumes from
    /// a pause of the firmware's own.
    void pressKnob(Time now);
    bool waitsForKnob() const;

    void pauseAtDisplay(Time now);
    void resumeAtDisplay(Time now);

    /// Only Prusa-Firmware notices these, and a crash only while it is moving.
    void crash(Time now);
    void thermalAnomaly(Time now);

    /// Heats, and then prints for `lasts`, which the speed factor shortens. It needs Build::card.
    void startCardPrint(Duration lasts, Time now);

    bool hasRoom() const {
        return halted_ || board_.intake.hasRoom();
    }

    bool isKilled() const {
        return halted_ && powered_;
    }

    bool hasPower() const {
        return powered_;
    }

    bool isMoving(Time now) const {
        return board_.motors.stillAt() > std::max(now, board_.now);
    }

    bool holdsMotors(Time now) const {
        return isMoving(now) || board_.inactivity.holdsMotors(now);
    }

    Heaters& heaters() {
        return board_.heaters;
    }

    const Card& card() const {
        return board_.card;
    }

    /// What the firmware believes, once all that it has planned is done.
    const gcode::MachineState& state() const {
        return board_.axes.state();
    }

    /// Where the head really is, which a reset does not change.
    Vec3 headPosition() const {
        return board_.motors.head();
    }

    /// The net mm that the extruder has really turned, less the firmware's own loading, unloading
    /// and retracting.
    double filamentLaid() const {
        return board_.motors.filamentLaid();
    }

    std::string& output() {
        return board_.out;
    }

    void observe(Observer observer) {
        observer_ = std::move(observer);
    }

    /// Gets each G0 to G3 once it has been carried out to its end, with true positions.
    void observeMoves(Motors::Observer observer) {
        board_.motors.observe(std::move(observer));
    }

private:
    /// What blocks the main loop: a command, or something of the firmware's own.
    struct Running {
        Routine routine;
        Wait wait{Time::min()};
        WaitEnd end = WaitEnd::TimeUp;
    };

    void runRoutines();
    bool startNext();
    void finishCommand();
    void endWait(WaitEnd end);
    void halt();
    void actEarly(const gcode::Command& command);
    void noteActivity();
    void report();
    void watchTimers();
    bool isIn(Wait::Kind kind) const;
    Time findNextWake() const;

    Routine runCommand(Intake::Queued queued);
    std::optional<Routine> startG(const gcode::Command& command);
    std::optional<Routine> startM(const gcode::Command& command, std::string_view line);
    std::optional<Routine> startPrintControl(const gcode::Command& command);
    void reportTemperatures();
    Routine dwell(double seconds);
    Routine changeTool();
    Routine switchOff();

    Board board_;
    std::unique_ptr<Pausing> pausing_;
    /// The same object, if it is of that kind.
    PrusaPausing* prusa_ = nullptr;
    BuddyPausing* buddy_ = nullptr;
    Observer observer_;
    std::optional<Running> running_;
    /// NO_TIMEOUTS' `wait`.
    IntervalTimer idleTimer_;
    Time nextWake_ = kNever;
    bool halted_ = false;
    bool powered_ = true;
    bool ranOut_ = false;
};

}  // namespace spinneret::serial::sim
