#pragma once

#include <set>

#include "core/analysis/analysis.h"
#include "serial/link/values.h"

namespace spinneret::fleet {

/// What the time left depends on, apart from the job.
struct Conditions {
    const motion::HeatCurves& heat;
    serial::Temperatures temperatures;
    /// A virtual printer runs faster than life.
    double speed = 1;
};

/// How far a job has come and how long it has left, by its forecast.
class Progress {
public:
    /// `fraction` is where an earlier run has left it.
    explicit Progress(double fraction = 0) : fraction_(fraction) {}

    void take(const serial::JobProgress& event, const analysis::Analysis& analysis, double speed);

    /// Of the time in motion. Heating does not count, and it is never quite 1.
    double fraction() const {
        return fraction_;
    }

    /// The newest line that has been sent since this daemon's start, or 0.
    std::uint64_t line() const {
        return clock_.line();
    }

    /// With the heating that is still to come.
    double secondsLeft(const analysis::Analysis& analysis, const Conditions& conditions,
                       const std::set<gcode::ObjectKey>& cancelled) const;

    /// What the printer's display should show, if that has changed since the last call.
    std::optional<serial::Readout> takeReadout(const analysis::Analysis& analysis,
                                               double secondsLeft);

private:
    motion::JobClock clock_;
    double fraction_;
    /// Outside pauses.
    double pace_ = 1;
    std::optional<serial::Readout> shown_;
};

}  // namespace spinneret::fleet
