#pragma once

#include <cstdint>
#include <optional>

#include "serial/sim/pausing.h"

namespace spinneret::serial::sim {

/// Prusa-Firmware's saved print. For a pause, a runout or a crash it drops what it has planned and
/// queued, and later asks the host for those lines again.
class PrusaPausing : public Pausing {
public:
    explicit PrusaPausing(Board& board) : board_(board) {}

    Routine pause() override;
    Routine resume() override;
    void pauseAtDisplay() override;
    void resumeAtDisplay() override;
    std::string statusText() const override;
    void update(bool blocked) override;

    bool isPaused() const override {
        return paused_ || stopped_;
    }

    bool isInPrint() const override {
        return hostPrints_ || saved_.has_value();
    }

    bool hasSavedPrint() const {
        return saved_.has_value();
    }

    /// After a thermal anomaly, until the knob is used.
    bool isStopped() const {
        return stopped_;
    }

    // Unless a print is saved already, these three drop the command that runs, whose routine the
    // caller must have ended.
    void runOutOfFilament();
    void crash();
    void stopForThermalAnomaly();

    /// M603.
    void cancel();

private:
    struct SavedPrint {
        /// The last line that it counts as done. None if it did not take a host to be printing.
        std::optional<std::int64_t> line;
        gcode::MachineState state;
        double nozzleTarget = 0;
        double bedTarget = 0;
    };

    void save();
    void retract();
    void restore();
    void dropQueue();
    void parkPaused();
    Routine recoverFromCrash();

    Board& board_;
    std::optional<SavedPrint> saved_;
    bool paused_ = false;
    bool stopped_ = false;
    bool hostPrints_ = false;
    Time resumedAt_ = Time::min();
};

}  // namespace spinneret::serial::sim
