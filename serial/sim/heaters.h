#pragma once

#include <string>
#include <vector>

#include "core/gcode/interpreter.h"
#include "serial/sim/heater.h"
#include "serial/sim/options.h"

namespace spinneret::serial::sim {

/// All of a printer's heaters, and the way Marlin reports them.
class Heaters {
public:
    Heaters(const Build& build, double speed)
        : nozzles_(build.singleNozzle ? 1 : build.hotends, Heater(Heater::kNozzle, speed)),
          bed_(Heater::kBed, speed),
          chamber_(Heater::kChamber, speed),
          hasChamber_(build.chamber),
          firmware_(build.firmware) {}

    /// Null if the printer has no such heater. One hotend answers to any tool number.
    Heater* find(gcode::Heater kind, std::size_t tool);

    /// A tool that it lacks stands for the first.
    Heater& nozzle(std::size_t tool) {
        return nozzles_[tool < nozzles_.size() ? tool : 0];
    }

    Heater& bed() {
        return bed_;
    }

    void turnOff(Time now);
    bool allOff() const;

    /// ` T:24.96 /0.00 B:25.00 /0.00 @:0 B@:0`, with no line end.
    std::string report(std::size_t activeTool, Time now) const;

private:
    std::vector<Heater> nozzles_;
    Heater bed_;
    Heater chamber_;
    bool hasChamber_;
    Firmware firmware_;
};

}  // namespace spinneret::serial::sim
