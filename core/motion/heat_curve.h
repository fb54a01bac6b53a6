#pragma once

#include <array>
#include <cstddef>
#include <optional>

namespace spinneret::motion {

/// How fast one heater rises at each temperature, learned from its heat-ups.
class HeatCurve {
public:
    static constexpr double kBandDegrees = 10;
    static constexpr std::size_t kBands = 50;

    /// For each band from 0 °C up, the seconds that one degree takes. 0 is not known.
    using Paces = std::array<double, kBands>;

    /// `usualPace` stands in until a heat-up has been seen.
    explicit HeatCurve(double usualPace) : usualPace_(usualPace) {}

    /// Takes up what paces() gave in an earlier run.
    void recall(const Paces& paces) {
        paces_ = paces;
    }

    /// Takes a reading made at `seconds` on any steady clock. Returns whether it ends a heat-up,
    /// which has then been learned.
    bool observe(double seconds, double actual, double target);

    double secondsToHeat(double from, double to) const;

    const Paces& paces() const {
        return paces_;
    }

private:
    struct Climb {
        double target = 0;
        /// The highest reading so far, and when it came.
        double celsius = 0;
        double seconds = 0;
        Paces secondsIn{};
        Paces degreesIn{};
    };

    double paceOf(std::size_t band) const;

    double usualPace_;
    Paces paces_{};
    std::optional<Climb> climb_;
};

/// A printer's nozzle and bed. The usual paces are those of a 40 W hotend and a 220 W bed.
struct HeatCurves {
    HeatCurve nozzle{0.5};
    HeatCurve bed{2.5};
};

}  // namespace spinneret::motion
