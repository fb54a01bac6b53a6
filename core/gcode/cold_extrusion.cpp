#include "core/gcode/cold_extrusion.h"

#include <algorithm>

#include "core/text/strings.h"

namespace spinneret::gcode {
namespace {

/// A nozzle that is turned off stays hot enough for the last few moves.
constexpr double kAfterglowSeconds = 20;
/// A nozzle that is this many degrees short of its target still prints.
constexpr double kLargestShortfall = 30;
/// Enough to take any nozzle to its target.
constexpr double kHeatUpSeconds = 120;

}  // namespace

double ColdExtrusionCheck::Nozzle::reachedBy(double seconds) const {
    return seconds - setAt > kHeatUpSeconds ? target : reached;
}

void ColdExtrusionCheck::Nozzle::take(const HeatRequest& heat, double coldest, double seconds) {
    const double before = reachedBy(seconds);
    if (before >= coldest && heat.celsius < coldest && !heat.waitsToCool) {
        coolingSince = seconds;
    }
    everSet = true;
    target = heat.celsius;
    reached = heat.waits ? heat.celsius : std::min(before, heat.celsius);
    setAt = seconds;
}

std::optional<ColdExtrusionCheck::Fault> ColdExtrusionCheck::Nozzle::faultAt(double coldest,
                                                                             double seconds) const {
    const bool isHotEnough = reachedBy(seconds) >= std::max(coldest, target - kLargestShortfall);
    if (isHotEnough || seconds - coolingSince < kAfterglowSeconds) {
        return std::nullopt;
    }
    return Fault{target >= coldest, target};
}

void ColdExtrusionCheck::readHeat(const HeatRequest& heat, const MachineState& state) {
    nozzles_.at(heat.tool).take(heat, state.coldestExtrusion, seconds_);
    if (heat.tool == state.tool) {
        shared_.take(heat, state.coldestExtrusion, seconds_);
    } else if (heat.celsius > 0) {
        heatsIdleTools_ = true;
    }
}

std::optional<ColdExtrusionCheck::Fault> ColdExtrusionCheck::findFault(
    const MachineState& state) const {
    const double coldest = state.coldestExtrusion;
    if (state.extrudesCold || coldest <= 0 ||
        (!heatsIdleTools_ && !shared_.faultAt(coldest, seconds_))) {
        return std::nullopt;
    }
    // A tool that never gets a temperature of its own shares its nozzle.
    const Nozzle& nozzle = nozzles_.at(state.tool).everSet
                               ? nozzles_.at(state.tool)
                               : *std::ranges::max_element(nozzles_, {}, &Nozzle::target);
    return nozzle.faultAt(coldest, seconds_);
}

bool ColdExtrusionCheck::isAnyNozzleOn() const {
    return std::ranges::max(nozzles_, {}, &Nozzle::target).target > 0 &&
           (heatsIdleTools_ || shared_.target > 0);
}

bool ColdExtrusionCheck::isAnyNozzleHot() const {
    return std::ranges::any_of(nozzles_, [&](const Nozzle& nozzle) {
        return nozzle.reachedBy(seconds_) >= kColdestExtrusion;
    });
}

StartCodeEffect readStartCode(std::string_view code) {
    StartCodeEffect start;
    Interpreter printer;
    ColdExtrusionCheck nozzles;
    bool hasHeated = false;
    std::string cleaned;
    for (const std::string_view line : text::split(code, "\r\n")) {
        if (cleanLine(line, cleaned) != LineKind::Command) {
            continue;
        }
        const Command command(cleaned);
        const Effect effect = printer.run(command);
        nozzles.read(effect, printer.state());
        start.heats = nozzles.isAnyNozzleHot();
        hasHeated |= start.heats;
        start.extrudesCold |= !hasHeated && effect.move && effect.move->filament > 0;
        start.homesAllAxes |= command.is('G', 28) && command.has('X') == command.has('Y') &&
                              command.has('Y') == command.has('Z');
    }
    return start;
}

}  // namespace spinneret::gcode
