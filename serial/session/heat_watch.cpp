#include "serial/session/heat_watch.h"

#include <fmt/core.h>

#include <algorithm>

namespace spinneret::serial {
namespace {

/// More in a row than this are no second reporter: someone has turned the heater off.
constexpr int kMostPhantoms = 2;
/// In °C below the target.
constexpr double kNearlyHot = 15;

/// What the printer reports wins, because its own display can set a target too.
bool isOn(const Reading& reading, double commanded) {
    return reading.target.value_or(commanded) > 0;
}

/// Some firmware names no target while it waits for one that it has just been given.
void assumeTarget(Reading& reported, double commanded) {
    if (reported.actual && !reported.target && commanded > 0) {
        reported.target = commanded;
    }
}

bool contradicts(const Reading& reported, const Reading& known, double commanded) {
    return reported.target == 0 && known.target > 0 && commanded > 0;
}

}  // namespace

bool HeatWatch::read(const Reply& reply, const gcode::MachineState& commanded, Time now) {
    if (!reply.temperatures) {
        return false;
    }
    if (isPhantom(*reply.temperatures, commanded) && ++phantomsInARow_ <= kMostPhantoms) {
        return false;
    }
    phantomsInARow_ = 0;
    TemperatureReport report = *reply.temperatures;
    if (report.waiting) {
        const std::size_t named =
            commanded.sharesNozzle ? 0 : report.activeTool.value_or(commanded.tool);
        assumeTarget(report.active, commanded.nozzleTargets.at(named));
        assumeTarget(report.bed, commanded.bedTarget);
    }
    temperatures_.update(report, commanded.tool);
    lastReading_ = now;
    readingsSinceCommand_ = std::min(readingsSinceCommand_ + 1, kSettlingReadings);
    return true;
}

std::optional<RunawayGuard::Verdict> HeatWatch::findRunaway(bool mayCool, bool tuning, Time now) {
    // Tuning heats with a target of 0.
    if (tuning) {
        nozzleGuards_ = {};
        bedGuard_ = {};
        return std::nullopt;
    }
    std::optional<RunawayGuard::Verdict> worst;
    const auto judge = [&](RunawayGuard& guard, const Reading& reading,
                           const RunawayGuard::Model& model, const std::string& name) {
        const auto verdict = guard.observe(reading, model, mayCool, now);
        if (verdict && (!worst || verdict->emergency)) {
            worst = {verdict->emergency, fmt::format("{} {}", name, verdict->what)};
        }
    };
    for (std::size_t tool = 0; tool < temperatures_.toolCount(); ++tool) {
        judge(nozzleGuards_.at(tool), temperatures_.tools.at(tool), RunawayGuard::kNozzle,
              tool == 0 ? "The nozzle" : fmt::format("Nozzle {}", tool + 1));
    }
    judge(bedGuard_, temperatures_.bed, RunawayGuard::kBed, "The bed");
    judge(chamberGuard_, temperatures_.chamber, RunawayGuard::kChamber, "The chamber");
    return worst;
}

bool HeatWatch::isNozzleOn(const gcode::MachineState& commanded) const {
    for (std::size_t tool = 0; tool < temperatures_.toolCount(); ++tool) {
        if (isOn(temperatures_.tools.at(tool), commanded.nozzleTargets.at(tool))) {
            return true;
        }
    }
    return false;
}

bool HeatWatch::isBedOn(const gcode::MachineState& commanded) const {
    return isOn(temperatures_.bed, commanded.bedTarget) || temperatures_.chamber.target > 0;
}

bool HeatWatch::isNozzleHot() const {
    return std::ranges::any_of(temperatures_.tools, [](const Reading& nozzle) {
        return nozzle.target > 0 && nozzle.actual > *nozzle.target - kNearlyHot;
    });
}

bool HeatWatch::isAnyUnordered(const gcode::MachineState& commanded) const {
    for (std::size_t tool = 0; tool < temperatures_.toolCount(); ++tool) {
        if (temperatures_.tools.at(tool).target > 0 && commanded.nozzleTargets.at(tool) == 0) {
            return true;
        }
    }
    return temperatures_.bed.target > 0 && commanded.bedTarget == 0;
}

/// Some boards have a second reporter, such as a display, that takes every heater to be off.
bool HeatWatch::isPhantom(const TemperatureReport& report,
                          const gcode::MachineState& commanded) const {
    const bool oneNozzle = temperatures_.toolCount() == 1;
    return contradicts(report.bed, temperatures_.bed, commanded.bedTarget) ||
           (oneNozzle &&
            contradicts(report.active, temperatures_.tools[0], commanded.nozzleTargets[0]));
}

}  // namespace spinneret::serial
