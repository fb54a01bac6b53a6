#pragma once

#include "serial/sim/pausing.h"

namespace spinneret::serial::sim {

/// Buddy's print states. It asks the host to pause, parks once it has nothing left to run, and
/// goes on running what it is sent meanwhile.
class BuddyPausing : public Pausing {
public:
    explicit BuddyPausing(Board& board) : board_(board) {}

    Routine pause() override;
    Routine resume() override;
    void pauseAtDisplay() override;
    void resumeAtDisplay() override;
    std::string statusText() const override;
    void update(bool blocked) override;
    Time nextWake() const override;

    bool isPaused() const override {
        return state_ == State::Paused;
    }

    bool isInPrint() const override {
        return state_ != State::Idle;
    }

    /// M604.
    void cancel();

private:
    enum class State { Idle, Printing, Pausing, Paused, Resuming };

    bool hasWork(bool blocked) const;
    void watchForPrint(bool blocked);
    void park();
    void stayPaused();
    void returnToPrint();
    void setFan(double speed);

    Board& board_;
    State state_ = State::Idle;
    /// When the state will change by itself, or in a pause the nozzle go off.
    Time due_ = kNever;
    bool fromCard_ = false;
    bool resumePending_ = false;
    double nozzleTarget_ = 0;
    gcode::MachineState whenAsked_;
    gcode::MachineState whenParked_;
};

}  // namespace spinneret::serial::sim
