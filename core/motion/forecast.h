#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/motion/heat_curve.h"
#include "core/motion/limits.h"
#include "core/motion/timeline.h"

namespace spinneret::motion {

/// A command of the start code that sets a temperature.
struct HeatStep {
    std::uint64_t line = 0;
    bool bed = false;
    double celsius = 0;
    bool waits = false;
};

/// How a job is expected to go.
struct Forecast {
    /// Of the printer that it was worked out for.
    Limits limits;
    Timeline timeline;
    std::vector<HeatStep> heating;
};

struct HeaterNow {
    double actual = 25;
    double target = 0;
};

/// How long the start code will still wait for heat, from `line` on.
double secondsOfHeating(const Forecast& forecast, std::uint64_t line, const HeatCurves& curves,
                        const HeaterNow& nozzle, const HeaterNow& bed);

/// How far a running job has come, in the forecast's seconds. The newest line sent gives an
/// earliest and a latest point, and between those the clock decides: a long move is one line.
class JobClock {
public:
    /// `line` is past the file's end once all is sent. `now` is in seconds on any steady clock,
    /// and `pace` is how many times faster than forecast the printer runs at present.
    void advance(const Timeline& timeline, std::uint64_t line, double now, double pace);

    double seconds() const {
        return seconds_;
    }

    std::uint64_t line() const {
        return line_;
    }

private:
    double seconds_ = 0;
    std::uint64_t line_ = 0;
    std::optional<double> readAt_;
};

}  // namespace spinneret::motion
