#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/runtime/clock.h"
#include "serial/protocol/temperatures.h"

namespace spinneret::serial {

/// Watches one heater for what its firmware should catch, in case that does not.
/// It judges the median of three readings, so one wrong line sets nothing off.
class RunawayGuard {
public:
    struct Model {
        /// Other heaters can warm it this far while it is off, in °C.
        double warmedByOthers;
        /// At full power it gains two degrees in less than this.
        Duration slowestRise;
    };

    static constexpr Model kNozzle{130, std::chrono::minutes(2)};
    static constexpr Model kBed{60, std::chrono::minutes(5)};
    static constexpr Model kChamber{60, std::chrono::hours(24)};

    struct Verdict {
        /// It goes on climbing although it was turned off.
        bool emergency = false;
        /// What the heater does: "has climbed to 230 °C…".
        std::string what;
    };

    /// `mayCool` excuses a fall, as when the firmware rests its heaters to probe or to wait.
    std::optional<Verdict> observe(const Reading& reading, const Model& model, bool mayCool,
                                   Time now);

private:
    void retarget(double target, double actual, Time now);
    std::optional<Verdict> judgeAfterTrip(double actual, Time now);
    std::optional<Verdict> judgeShortfall(double actual, const Model& model, Time now);

    std::array<double, 3> actuals_{};
    std::array<double, 3> targets_{};
    std::size_t samples_ = 0;
    double target_ = 0;
    /// The lowest that it has been since it was last allowed to rise freely.
    double lowest_ = 0;
    Time coastsUntil_;
    bool reached_ = false;
    /// When it was last near its target or on its way there, and how hot it was then.
    Time healthyAt_;
    double healthyTemperature_ = 0;
    std::optional<double> trippedAt_;
    Time trippedTime_;
};

}  // namespace spinneret::serial
