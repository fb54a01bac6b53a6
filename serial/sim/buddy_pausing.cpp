#include "serial/sim/buddy_pausing.h"

#include <algorithm>
#include <utility>

namespace spinneret::serial::sim {
namespace {

/// A host's print is over when it has had nothing to do for this long.
constexpr std::chrono::seconds kSerialPrintTimeout{5};
constexpr std::chrono::seconds kPausedNozzleTimeout{45};
constexpr double kUnparkingSeconds = 3;

bool startsSerialPrint(const Intake::Queued& queued) {
    const gcode::Command command(queued.command);
    return command.letter() == 'G' || command.is('M', 73) || command.is('M', 109) ||
           command.is('M', 190);
}

}  // namespace

Routine BuddyPausing::pause() {
    if (board_.commandIsQueued) {
        board_.acknowledge();
    }
    pauseAtDisplay();
    co_return;
}

Routine BuddyPausing::resume() {
    resumeAtDisplay();
    co_return;
}

void BuddyPausing::pauseAtDisplay() {
    resumePending_ = false;
    if (state_ != State::Printing) {
        return;
    }
    state_ = State::Pausing;
    due_ = kNever;
    nozzleTarget_ = board_.nozzle().target();
    whenAsked_ = board_.axes.state();
    setFan(0);
    board_.card.pause(board_.now);
    board_.say("echo:enqueueing \"M118 A1 action:pause\"\n// action:pause");
}

void BuddyPausing::resumeAtDisplay() {
    resumePending_ = state_ == State::Pausing;
    if (state_ != State::Paused) {
        return;
    }
    state_ = State::Resuming;
    board_.intake.setMode(Intake::Mode::NotReading);
    board_.nozzle().setTarget(nozzleTarget_, board_.now);
    const bool cold = board_.nozzle().temperature(board_.now) < nozzleTarget_;
    due_ = std::max(board_.now, cold ? board_.nozzle().arrival() : board_.now) +
           board_.scaled(kUnparkingSeconds);
}

/// A host's own print counts as one from the card.
std::string BuddyPausing::statusText() const {
    if (state_ == State::Printing && !board_.card.isPrinting()) {
        return "SD printing byte 0/0\n";
    }
    return board_.card.statusText(board_.now);
}

void BuddyPausing::update(bool blocked) {
    if (state_ == State::Idle || state_ == State::Printing) {
        watchForPrint(blocked);
    } else if (state_ == State::Paused) {
        stayPaused();
    } else if (hasWork(blocked)) {
        return;
    } else if (state_ == State::Pausing) {
        park();
    } else if (board_.now >= due_) {
        returnToPrint();
    }
}

Time BuddyPausing::nextWake() const {
    const Time still = board_.motors.stillAt();
    const bool waitsForMotors = state_ != State::Idle && still > board_.now;
    return std::min(waitsForMotors ? still : kNever, due_ > board_.now ? due_ : kNever);
}

/// The lines that it has queued never get their `ok`.
void BuddyPausing::cancel() {
    if (state_ != State::Printing && state_ != State::Paused) {
        return;
    }
    state_ = State::Idle;
    due_ = kNever;
    board_.acknowledge();
    board_.intake.queue().clear();
    board_.axes.stop();
    board_.card.abort(board_.now);
    board_.say("// action:cancel");
    board_.axes.park(241, 170, 20);
    board_.heaters.turnOff(board_.now);
    setFan(0);
}

bool BuddyPausing::hasWork(bool blocked) const {
    return blocked || !board_.intake.queue().empty() || board_.motors.stillAt() > board_.now;
}

void BuddyPausing::watchForPrint(bool blocked) {
    const bool printsFromCard = board_.card.isPrinting();
    if (std::exchange(fromCard_, printsFromCard) && !printsFromCard) {
        state_ = State::Idle;
    }
    if (state_ == State::Idle && !printsFromCard &&
        std::ranges::none_of(board_.intake.queue(), startsSerialPrint)) {
        return;
    }
    state_ = State::Printing;
    if (printsFromCard || hasWork(blocked)) {
        due_ = kNever;
    } else if (due_ == kNever) {
        due_ = board_.now + kSerialPrintTimeout;
    } else if (board_.now >= due_) {
        state_ = State::Idle;
    }
}

void BuddyPausing::park() {
    state_ = State::Paused;
    due_ = board_.now + kPausedNozzleTimeout;
    whenParked_ = board_.axes.state();
    board_.axes.park(241, 170, 20);
    if (resumePending_) {
        resumeAtDisplay();
    }
}

/// It turns the nozzle off again if a host turns it on.
void BuddyPausing::stayPaused() {
    board_.inactivity.restart(board_.now);
    if (board_.now >= due_ && board_.nozzle().target() > 0) {
        board_.nozzle().setTarget(0, board_.now);
    }
}

/// It moves E back to the number that it had, whatever a host's G92 has made of that.
void BuddyPausing::returnToPrint() {
    board_.axes.moveTo(whenParked_.machinePosition());
    gcode::MachineState state = board_.axes.state();
    board_.motors.feed((whenParked_.extruderPosition - state.extruderPosition) * state.flowFactor);
    state.extruderPosition = whenParked_.extruderPosition;
    state.fan = whenAsked_.fan;
    state.speedFactor = whenAsked_.speedFactor;
    board_.axes.setState(state);
    board_.inactivity.noteMoves(board_.now);
    board_.card.resume(board_.now);
    board_.intake.setMode(Intake::Mode::Reading);
    board_.say("echo:enqueueing \"M118 A1 action:resume\"\n// action:resume");
    state_ = State::Printing;
    due_ = board_.now + kSerialPrintTimeout;
}

void BuddyPausing::setFan(double speed) {
    gcode::MachineState state = board_.axes.state();
    state.fan = speed;
    board_.axes.setState(state);
}

}  // namespace spinneret::serial::sim
