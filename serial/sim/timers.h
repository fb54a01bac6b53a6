#pragma once

#include <algorithm>

#include "core/runtime/clock.h"
#include "serial/sim/dialect.h"

namespace spinneret::serial::sim {

/// The time since the last activity, after which M85 halts the board and M84 S frees the motors.
class InactivityTimer {
public:
    InactivityTimer(const ClockRules& rules, Time now)
        : rules_(rules), motorHold_(rules.motorHold), lastActivity_(now) {}

    void restart(Time time) {
        lastActivity_ = std::max(lastActivity_, time);
    }

    /// For an `ok`, and for the start of a dwell or of M0.
    void noteCommand(Time now) {
        if (rules_.moves == ClockRules::Moves::ByTheirOk) {
            restart(now);
        }
    }

    /// For moves that are planned up to `end`.
    void noteMoves(Time end) {
        const bool counted =
            rules_.moves == ClockRules::Moves::IfMotorsTimeOut && motorHold_ > Duration{};
        if (counted || rules_.moves == ClockRules::Moves::Always) {
            restart(end);
        }
    }

    Duration limit() const {
        return limit_;
    }

    void setLimit(Duration limit, Time now) {
        limit_ = limit;
        noteSetting(now);
    }

    void setMotorHold(Duration hold, Time now) {
        motorHold_ = hold;
        noteSetting(now);
    }

    Time shutdownAt() const {
        return limit_ > Duration{} ? lastActivity_ + limit_ : kNever;
    }

    bool holdsMotors(Time now) const {
        return motorHold_ == Duration{} || now < lastActivity_ + motorHold_;
    }

private:
    void noteSetting(Time now) {
        if (rules_.settings) {
            restart(now);
        }
    }

    ClockRules rules_;
    Duration limit_{};
    Duration motorHold_;
    Time lastActivity_;
};

/// Something that is due after an interval, unless it is restarted. An interval of 0 is never.
class IntervalTimer {
public:
    void set(Duration interval, Time now) {
        interval_ = interval;
        restart(now);
    }

    void restart(Time now) {
        due_ = interval_ > Duration{} ? now + interval_ : kNever;
    }

    /// Says whether it is due, and if so starts it again.
    bool expire(Time now) {
        const bool expired = now >= due_;
        if (expired) {
            restart(now);
        }
        return expired;
    }

    Duration interval() const {
        return interval_;
    }

    Time due() const {
        return due_;
    }

private:
    Duration interval_{};
    Time due_ = kNever;
};

}  // namespace spinneret::serial::sim
