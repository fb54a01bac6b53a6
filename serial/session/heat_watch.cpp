#include "serial/session/heat_watch.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

/// More in a row than this are no second reporter: someone has turned the heater off.
constexpr int kMostPhantoms = 2;

/// What the printer reports wins, because its own display can set a target too.
bool isOn(const Reading& reading, double commanded) {
    return reading.target.value_or(commanded) > 0;
}

bool contradicts(const Reading& reported, const Reading& known, double commanded) {
    return reported.target == 0 && known.target > 0 && commanded > 0;
}

bool isOverdue(bool on, Time& since, double seconds, Time now) {
    const bool overdue = on && now - since >= fromSeconds(seconds);
    if (!on || overdue) {
        since = now;
    }
    return overdue;
}

}  // namespace

bool HeatWatch::read(const Reply& reply, const gcode::MachineState& commanded, Time now) {
    // Tuning blocks the firmware, which says nothing when it is broken off.
    tuning_ = tuning_ && reply.kind != ReplyKind::Ok;
    if (!reply.temperatures) {
        if (reply.kind == ReplyKind::Other) {
            readActivity(reply.line);
        }
        return false;
    }
    if (isPhantom(*reply.temperatures, commanded) && ++phantomsInARow_ <= kMostPhantoms) {
        return false;
    }
    phantomsInARow_ = 0;
    temperatures_.update(*reply.temperatures, commanded.tool);
    lastReading_ = now;
    return true;
}

std::optional<RunawayGuard::Verdict> HeatWatch::findRunaway(bool mayCool, Time now) {
    // Tuning heats with a target of 0.
    if (tuning_) {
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

bool HeatWatch::nozzleIsOverdue(double seconds, const gcode::MachineState& commanded, Time now) {
    return isOverdue(isNozzleOn(commanded), nozzleUnattendedSince_, seconds, now);
}

bool HeatWatch::bedIsOverdue(double seconds, const gcode::MachineState& commanded, Time now) {
    return isOverdue(isBedOn(commanded), bedUnattendedSince_, seconds, now);
}

/// Some boards have a second reporter, such as a display, that takes every heater to be off.
bool HeatWatch::isPhantom(const TemperatureReport& report,
                          const gcode::MachineState& commanded) const {
    const bool oneNozzle = temperatures_.toolCount() == 1;
    return contradicts(report.bed, temperatures_.bed, commanded.bedTarget) ||
           (oneNozzle &&
            contradicts(report.active, temperatures_.tools[0], commanded.nozzleTargets[0]));
}

void HeatWatch::readActivity(std::string_view line) {
    if (text::contains(line, "Autotune")) {
        tuning_ = text::contains(line, "start");
    } else if (line.starts_with("SD printing byte")) {
        printingFromCard_ = !line.ends_with(" 0/0");
    } else if (line.starts_with("Not SD printing") || line.starts_with("Done printing file")) {
        printingFromCard_ = false;
    }
}

}  // namespace spinneret::serial
