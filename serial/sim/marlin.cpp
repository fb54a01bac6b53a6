#include "serial/sim/marlin.h"

#include <utility>

#include "serial/sim/buddy_pausing.h"
#include "serial/sim/prusa_pausing.h"
#include "serial/sim/texts.h"
#include "serial/sim/user_waits.h"

namespace spinneret::serial::sim {

using namespace std::chrono_literals;

Marlin::Marlin(const Options& options, Time now)
    : board_(
          options, [this](const gcode::Command& command) { actEarly(command); }, now) {
    reboot(now);
}

bool Marlin::receive(char byte, Time now) {
    board_.advanceTo(now);
    return halted_ || board_.intake.receive(byte);
}

void Marlin::run(Time now) {
    board_.advanceTo(now);
    if (!halted_) {
        noteActivity();
        runRoutines();
    }
    if (!halted_) {
        report();
        watchTimers();
    }
    nextWake_ = findNextWake();
}

void Marlin::reboot(Time now) {
    board_.advanceTo(now);
    running_.reset();
    board_.reset();
    if (board_.is(Firmware::Prusa)) {
        pausing_ = std::make_unique<PrusaPausing>(board_);
    } else if (board_.is(Firmware::Buddy)) {
        pausing_ = std::make_unique<BuddyPausing>(board_);
    } else {
        pausing_ = std::make_unique<MarlinPausing>(board_);
    }
    prusa_ = dynamic_cast<PrusaPausing*>(pausing_.get());
    buddy_ = dynamic_cast<BuddyPausing*>(pausing_.get());
    idleTimer_.set(board_.build.sendsWait ? 1s : 0s, board_.now);
    halted_ = false;
    powered_ = true;
    if (board_.build.bootBanner) {
        board_.out += bootText(board_);
    }
    nextWake_ = findNextWake();
}

void Marlin::kill(std::string_view cause, Time now) {
    if (!halted_) {
        board_.advanceTo(now);
        board_.out += haltText(board_, cause);
        halt();
    }
}

void Marlin::runOutOfFilament() {
    ranOut_ = board_.codes.has('M', 600) || board_.is(Firmware::Marlin21);
    if (prusa_ != nullptr && !halted_) {
        nextWake_ = board_.now;
    }
}

void Marlin::pressKnob(Time now) {
    run(now);
    if (!waitsForKnob()) {
        return;
    }
    if (halted_) {
        // Prusa-Firmware has said `start` already.
        const std::string said = board_.out;
        reboot(now);
        board_.out = said;
    } else if (running_) {
        endWait(WaitEnd::Knob);
    } else {
        pausing_->resumeAtDisplay();
    }
    run(now);
}

bool Marlin::waitsForKnob() const {
    if (halted_) {
        return powered_ && prusa_ != nullptr;
    }
    return running_ ? running_->wait.endsByKnob : pausing_->isPaused();
}

void Marlin::pauseAtDisplay(Time now) {
    run(now);
    if (!halted_) {
        pausing_->pauseAtDisplay();
        run(now);
    }
}

void Marlin::resumeAtDisplay(Time now) {
    run(now);
    if (!halted_) {
        pausing_->resumeAtDisplay();
        run(now);
    }
}

void Marlin::crash(Time now) {
    run(now);
    if (prusa_ != nullptr && !prusa_->hasSavedPrint() && isMoving(now)) {
        running_.reset();
        prusa_->crash();
        run(now);
    }
}

void Marlin::thermalAnomaly(Time now) {
    run(now);
    if (prusa_ == nullptr || halted_ || prusa_->isStopped()) {
        return;
    }
    if (!prusa_->hasSavedPrint()) {
        running_.reset();
    }
    prusa_->stopForThermalAnomaly();
    run(now);
}

void Marlin::startCardPrint(Duration lasts, Time now) {
    run(now);
    if (halted_ || !board_.card.isIn()) {
        return;
    }
    Heater& bed = board_.heaters.bed();
    bed.setTarget(60, board_.now);
    board_.nozzle().setTarget(200, board_.now);
    const Time hotAt = std::max(bed.arrival(), board_.nozzle().arrival());
    // A heater that has failed would never get there.
    board_.card.start(std::min(hotAt, board_.now + 24h), board_.scaled(toSeconds(lasts)),
                      board_.now);
    run(now);
}

void Marlin::runRoutines() {
    while (!halted_) {
        board_.intake.readLines(board_.now);
        pausing_->update(running_.has_value());
        // Buddy may just have gone back to reading.
        board_.intake.readLines(board_.now);
        if (halted_) {
            return;
        }
        if (ranOut_ && prusa_ != nullptr && !prusa_->hasSavedPrint() && isMoving(board_.now)) {
            ranOut_ = false;
            running_.reset();
            prusa_->runOutOfFilament();
        }
        if ((!running_ && !startNext()) || running_->wait.until > board_.now) {
            return;
        }
        const WaitEnd end = std::exchange(running_->end, WaitEnd::TimeUp);
        if (const Wait* wait = running_->routine.resume(end)) {
            running_->wait = *wait;
        } else if (!halted_) {
            finishCommand();
        }
        // A move can be too short to take any time.
        board_.advanceTo(board_.now);
    }
}

bool Marlin::startNext() {
    if (!board_.ownRoutines.empty()) {
        running_ = Running{std::move(board_.ownRoutines.front())};
        board_.ownRoutines.pop_front();
    } else if (board_.intake.queue().empty()) {
        return false;
    } else if (prusa_ == nullptr && std::exchange(ranOut_, false)) {
        running_ = Running{changeFilament(board_, " filament_runout 0")};
    } else {
        board_.commandIsQueued = true;
        running_ = Running{runCommand(board_.intake.queue().front())};
    }
    board_.busyTimer.restart(board_.now);
    return true;
}

void Marlin::finishCommand() {
    if (board_.commandIsQueued) {
        if (board_.intake.queue().front().number) {
            board_.motors.countLine();
        }
        board_.acknowledge();
    }
    running_.reset();
    idleTimer_.restart(board_.now);
}

void Marlin::endWait(WaitEnd end) {
    running_->wait.until = board_.now;
    running_->end = end;
}

void Marlin::halt() {
    board_.heaters.turnOff(board_.now);
    board_.motors.stop();
    board_.card.abort(board_.now);
    halted_ = true;
    nextWake_ = kNever;
}

void Marlin::actEarly(const gcode::Command& command) {
    const int code = command.number();
    if (code == 112) {
        if (observer_ && !halted_) {
            observer_("M112", false);
        }
        kill(emergencyStopCause(board_.dialect), board_.now);
    } else if (code == 410 && isMoving(board_.now)) {
        board_.axes.stop();
    } else if (code == 108 && running_ && running_->wait.endsByM108) {
        endWait(WaitEnd::M108);
    } else if (code == 876 && running_ && running_->wait.endsByM876) {
        endWait(command.value('S') == 1 ? WaitEnd::SecondButton : WaitEnd::FirstButton);
    }
}

/// Restarts the timers for what has been going on since the last pass.
void Marlin::noteActivity() {
    const bool active = board_.card.isPrinting() || (running_ && running_->wait.restartsTimers);
    if (active) {
        board_.inactivity.restart(board_.now);
    }
    if (active || pausing_->isInPrint() || board_.heaters.allOff()) {
        board_.safetyTimer.restart(board_.now);
    }
}

void Marlin::report() {
    const Time now = board_.now;
    const bool silent = isIn(Wait::Kind::Silent);
    if (board_.reportTimer.expire(now) && !silent && !isIn(Wait::Kind::Heating)) {
        board_.say(board_.heaters.report(state().tool, now));
    }
    const bool stopped = !running_ && prusa_ != nullptr && prusa_->isStopped();
    if ((running_ || stopped) && board_.busyTimer.expire(now) && !silent) {
        board_.say(stopped || isIn(Wait::Kind::ForUser) ? "echo:busy: paused for user"
                                                        : "echo:busy: processing");
    }
    if (idleTimer_.expire(now) && board_.intake.isIdle()) {
        board_.say("wait");
    }
}

void Marlin::watchTimers() {
    const Time now = board_.now;
    if (now >= board_.card.endsAt()) {
        board_.card.finish();
        board_.heaters.turnOff(now);
        board_.say("Done printing file");
    }
    if (isIn(Wait::Kind::Silent)) {
        return;
    }
    if (board_.safetyTimer.expire(now)) {
        board_.heaters.turnOff(now);
        if (prusa_ != nullptr) {
            board_.ownRoutines.push_back(waitForClick(board_));
        }
    }
    if (now >= board_.inactivity.shutdownAt()) {
        const auto& queue = board_.intake.queue();
        kill(inactivityCause(board_.dialect, queue.empty() ? "" : queue.front().command), now);
    }
}

bool Marlin::isIn(Wait::Kind kind) const {
    return running_ && running_->wait.kind == kind;
}

Time Marlin::findNextWake() const {
    if (halted_) {
        return kNever;
    }
    if (!running_ && !board_.ownRoutines.empty()) {
        return board_.now;
    }
    const bool saysBusy = running_ || (prusa_ != nullptr && prusa_->isStopped());
    const bool timersRun = !isIn(Wait::Kind::Silent);
    return std::min({running_ ? running_->wait.until : kNever,
                     saysBusy ? board_.busyTimer.due() : kNever,
                     timersRun ? board_.safetyTimer.due() : kNever,
                     timersRun ? board_.inactivity.shutdownAt() : kNever, board_.reportTimer.due(),
                     idleTimer_.due(), board_.card.endsAt(), board_.intake.lineTimeout(),
                     pausing_->nextWake()});
}

}  // namespace spinneret::serial::sim
