#include "serial/sim/heaters.h"

#include <fmt/core.h>

#include <algorithm>

namespace spinneret::serial::sim {

Heater* Heaters::find(gcode::Heater kind, std::size_t tool) {
    if (kind == gcode::Heater::Bed) {
        return &bed_;
    }
    if (kind == gcode::Heater::Chamber) {
        return hasChamber_ ? &chamber_ : nullptr;
    }
    if (nozzles_.size() == 1) {
        return nozzles_.data();
    }
    return tool < nozzles_.size() ? &nozzles_[tool] : nullptr;
}

void Heaters::turnOff(Time now) {
    for (Heater& nozzle : nozzles_) {
        nozzle.setTarget(0, now);
    }
    bed_.setTarget(0, now);
    chamber_.setTarget(0, now);
}

bool Heaters::allOff() const {
    const auto isOff = [](const Heater& heater) {
        return heater.target() == 0;
    };
    return std::ranges::all_of(nozzles_, isOff) && isOff(bed_) && isOff(chamber_);
}

std::string Heaters::report(std::size_t activeTool, Time now) const {
    std::string temperatures;
    std::string powers;
    const auto add = [&](const std::string& key, const std::string& powerKey,
                         const Heater& heater) {
        temperatures +=
            fmt::format(" {}:{:.2f} /{:.2f}", key, heater.temperature(now), heater.target());
        powers += fmt::format(" {}:{}", powerKey, heater.power(now));
    };
    add("T", "@", nozzles_[activeTool < nozzles_.size() ? activeTool : 0]);
    add("B", "B@", bed_);
    if (hasChamber_) {
        add("C", "C@", chamber_);
    }
    for (std::size_t tool = 0; nozzles_.size() > 1 && tool < nozzles_.size(); ++tool) {
        add(fmt::format("T{}", tool), fmt::format("@{}", tool), nozzles_[tool]);
    }
    return temperatures + powers;
}

}  // namespace spinneret::serial::sim
