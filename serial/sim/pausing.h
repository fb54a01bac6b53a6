#pragma once

#include "serial/sim/board.h"

namespace spinneret::serial::sim {

/// How a firmware pauses a print by itself, be it a host's or one from its card.
class Pausing {
public:
    Pausing() = default;
    Pausing(const Pausing&) = delete;
    Pausing& operator=(const Pausing&) = delete;
    virtual ~Pausing() = default;

    /// M25 and M601.
    virtual Routine pause() = 0;

    /// M24 and M602.
    virtual Routine resume() = 0;

    virtual void pauseAtDisplay() = 0;
    virtual void resumeAtDisplay() = 0;

    /// Whether resumeAtDisplay() would take the print on.
    virtual bool isPaused() const = 0;

    /// M27.
    virtual std::string statusText() const = 0;

    /// Whether it takes itself to be in a print, which keeps its safety timer from running.
    virtual bool isInPrint() const {
        return false;
    }

    /// Called on each pass of the main loop, and while a command blocks it.
    virtual void update(bool /*blocked*/) {}

    virtual Time nextWake() const {
        return kNever;
    }
};

/// Marlin itself only stops reading the card, and at most asks a host to pause.
class MarlinPausing : public Pausing {
public:
    explicit MarlinPausing(Board& board) : board_(board) {}

    Routine pause() override;
    Routine resume() override;
    void pauseAtDisplay() override;
    void resumeAtDisplay() override;

    bool isPaused() const override {
        return board_.card.isPaused();
    }

    std::string statusText() const override {
        return board_.card.statusText(board_.now);
    }

private:
    Board& board_;
};

}  // namespace spinneret::serial::sim
