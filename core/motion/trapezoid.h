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
        : acceleration_(acceleration), entry_(std::min(entry, cruise)) {
        // An exit that is out of reach is not reached: the next move starts with a jump in speed.
        const double entrySquared = entry_ * entry_;
        const double change = 2 * acceleration * mm;
        const double exitSquared = std::clamp(std::min(exit * exit, cruise * cruise),
                                              entrySquared - change, entrySquared + change);
        exit_ = std::sqrt(exitSquared);
        peak_ = std::min(std::sqrt((change + entrySquared + exitSquared) / 2), cruise);
        const Ramp up = ramp(entry_, peak_, acceleration);
        const Ramp down = ramp(exit_, peak_, acceleration);
        seconds_ = up.seconds + down.seconds + (mm - up.mm - down.mm) / peak_;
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
    double peak_ = 0;
    double exit_ = 0;
    double seconds_ = 0;
};

}  // namespace spinneret::motion
