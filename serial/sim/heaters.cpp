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
    for (Heater& hotend : nozzles_) {
        hotend.setTarget(0, now);
        hotend.overrule({}, now);
    }
    bed_.setTarget(0, now);
    bed_.overrule({}, now);
    chamber_.setTarget(0, now);
}

bool Heaters::allOff() const {
    const auto isOff = [](const Heater& heater) {
        return heater.target() == 0;
    };
    return std::ranges::all_of(nozzles_, isOff) && isOff(bed_) && isOff(chamber_);
}

std::string Heaters::report(std::size_t activeTool, Time now) const {
    if (firmware_ == Firmware::Prusa) {
        const Heater& hotend = nozzles_.front();
        return fmt::format(
            "T:{0:.1f} /{1:.1f} B:{2:.1f} /{3:.1f} T0:{0:.1f} /{1:.1f} @:{4} B@:{5} P:25.0 A:25.0",
            hotend.temperature(now), hotend.target(), bed_.temperature(now), bed_.target(),
            hotend.power(now), bed_.power(now));
    }
    const int decimals = firmware_ == Firmware::Marlin110 ? 1 : 2;
    std::string temperatures;
    std::string powers;
    const auto add = [&](const std::string& key, const std::string& powerKey,
                         const Heater& heater) {
        temperatures += fmt::format(" {0}:{1:.{3}f} /{2:.{3}f}", key, heater.temperature(now),
                                    heater.target(), decimals);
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
