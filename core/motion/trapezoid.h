#pragma once

#include <algorithm>
#include <cmath>

namespace spinneret::motion {

/// A change of speed at a constant acceleration.
struct Ramp {
    double seconds = 0;
    double mm = 0;
};

inline Ramp ramp(double slow, double fast, double acceleration) {
    const double seconds = (fast - slow) / acceleration;
    return {seconds, seconds * (slow + fast) / 2};
}

/// A move that speeds up from `entry`, holds `cruise` if it has the room, and slows down to `exit`.
class Trapezoid {
public:
    Trapezoid(double mm, double acceleration, double entry, double cruise, double exit)
        : acceleration_(acceleration), entry_(std::min(entry, cruise)), peak_(cruise), exit_(std::min(exit, cruise)) {
        const Ramp up = ramp(entry_, cruise, acceleration);
        const Ramp down = ramp(exit_, cruise, acceleration);
        if (up.mm + down.mm <= mm) {
            seconds_ = up.seconds + down.seconds + (mm - up.mm - down.mm) / cruise;
            return;
        }
        const double faster = std::max(entry_, exit_);
        peak_ = std::max(std::sqrt(acceleration * mm + (entry_ * entry_ + exit_ * exit_) / 2), faster);
        // Without a peak between its ends, the move is one ramp.
        seconds_ = peak_ > faster ? (2 * peak_ - entry_ - exit_) / acceleration : 2 * mm / (entry_ + exit_);
    }

    double seconds() const {
        return seconds_;
    }

    /// What Marlin's stepping adds to that, which is up to 1.5 % on a job of short moves.
    ///
    /// It sets the rate anew only with each step, from a clock that starts half a step late. So it
    /// lags below the rising ramp and above the falling one, by half a step for each factor of e in
    /// speed. It also starts to slow down on a whole step, half a step early on average.
    double steppingSeconds(double mmPerStep) const {
        double seconds = 0;
        if (entry_ < peak_) {
            const double gain = peak_ / entry_;
            seconds += (gain - 1 + std::log(gain)) / (2 * peak_);
        }
        if (exit_ < peak_) {
            const double loss = exit_ / peak_;
            const double lastStepSpeed = std::sqrt(exit_ * exit_ + acceleration_ * mmPerStep);
            seconds += (1 - loss + std::log(loss) / 2) / lastStepSpeed;
        }
        return seconds * mmPerStep;
    }

private:
    double acceleration_;
    double entry_;
    double peak_;
    double exit_;
    double seconds_ = 0;
};

}  // namespace spinneret::motion
