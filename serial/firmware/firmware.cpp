#include "serial/firmware/firmware.h"

#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "serial/firmware/commands.h"

namespace spinneret::serial {
namespace {

/// No firmware has this code, so the answer shows how unknown ones are treated.
constexpr int kUnusedCode = 19'999;
constexpr int kCardStatusCode = 27;
constexpr int kProgressCode = 73;
constexpr int kMessageCode = 117;
constexpr int kBabystepCode = 290;
constexpr std::int64_t kFirstBuddyThatParks = 5;
/// In seconds. A longer timed stop would hold up a cancel, or outlast the inactivity shutdown.
constexpr double kLongestUnbreakableStop = 30;
constexpr double kLongestTimedStop = 3600;

}  // namespace

void Firmware::forget() {
    traits_ = {};
    identity_ = {};
    events_ = {};
    unknown_.clear();
    reportsTemperatures_ = false;
    lookedTwice_ = false;
    ++revision_;
}

void Firmware::readIdentity(std::string_view line) {
    identity_.read(line);
    events_.update({.arcs = identity_.capability("ARCS"), .extruders = identity_.extruders()});
    reportsTemperatures_ = identity_.capability("AUTOREPORT_TEMP") == true;
    traits_.emergencyParser =
        identity_.capability("EMERGENCY_PARSER").value_or(traits_.emergencyParser);
    ++revision_;
}

void Firmware::readLimits(std::string_view line) {
    if (std::exchange(inStealthLimits_, text::contains(line, "stealth"))) {
        return;
    }
    if (motion::Limits limits = events_.limits.value_or(motion::Limits{});
        limits.readReport(line)) {
        events_.limits = limits;
    }
}

void Firmware::noteUnknown(const gcode::Command& command) {
    if (isArc(command)) {
        events_.arcs = false;
    } else if (command.letter() == 'M' && unknown_.insert(command.number()).second) {
        traits_.reportsUnknown = true;
        traits_.lacksBabystep = traits_.lacksBabystep || command.number() == kBabystepCode;
        ++revision_;
    }
}

bool Firmware::takeSecondLook() {
    return identity_.dialect() == Dialect::Generic && !std::exchange(lookedTwice_, true);
}

Script Firmware::detect() {
    traits_.detected = identity_.dialect();
    traits_.lacksOwnPause =
        traits_.detected == Dialect::Buddy && identity_.version()[0] < kFirstBuddyThatParks;
    events_.dialect = traits_.detected;
    ++revision_;
    if (profile().babystep != Support::IfBuilt) {
        return {};
    }
    Script probes{"M" + std::to_string(kUnusedCode)};
    if (!identity_.capability("BABYSTEPPING")) {
        probes.push_back(babystepCommand(0));
    }
    return probes;
}

Capabilities Firmware::takeNews() {
    return std::exchange(events_, {});
}

std::optional<std::size_t> Firmware::extruders() const {
    const auto stated = identity_.extruders();
    return stated ? std::optional(std::min(*stated, gcode::kMaxTools)) : std::nullopt;
}

bool Firmware::mayHaveCard() const {
    return identity_.capability("SDCARD") != false && !unknown_.contains(kCardStatusCode);
}

bool Firmware::takesProgress() const {
    if (profile().progress != Support::IfBuilt) {
        return profile().progress == Support::Yes && !unknown_.contains(kProgressCode);
    }
    return identity_.capability("BUILD_PERCENT").value_or(traits_.reportsUnknown) &&
           !unknown_.contains(kProgressCode);
}

bool Firmware::takesMessage() const {
    return !unknown_.contains(kMessageCode);
}

bool Firmware::babysteps() const {
    if (profile().babystep == Support::No || traits_.lacksBabystep) {
        return false;
    }
    return profile().babystep == Support::Yes ||
           identity_.capability("BABYSTEPPING").value_or(traits_.reportsUnknown);
}

bool Firmware::breaksStop() const {
    const Support support = profile().breaksStop;
    return support == Support::Yes || (support == Support::IfBuilt && traits_.emergencyParser);
}

OwnPause Firmware::ownPause() const {
    return traits_.lacksOwnPause ? OwnPause::None : profile().ownPause;
}

bool Firmware::mayPause(const gcode::Command& pause) const {
    switch (gcode::pauseIn(pause)) {
        case gcode::Pause::Stop:
            return breaksStop();
        case gcode::Pause::TimedStop:
            return profile().hasTimedStop &&
                   gcode::waitSeconds(pause) <=
                       (breaksStop() ? kLongestTimedStop : kLongestUnbreakableStop);
        case gcode::Pause::FilamentChange:
            return true;
        case gcode::Pause::Park:
            // M601 does no harm where it is unknown, but Marlin's M25 is for its card.
            return ownPause() != OwnPause::None || pause.is('M', 601);
        case gcode::Pause::None:
        case gcode::Pause::Foreign:
            break;
    }
    return false;
}

std::string_view Firmware::presenceCommand() const {
    const std::string_view command = profile().presence;
    return unknown_.contains(gcode::Command(command).number()) ? "" : command;
}

std::vector<std::string> Firmware::warnings() const {
    std::vector<std::string> found;
    if (identity_.capability("THERMAL_PROTECTION") == false) {
        found.emplace_back(
            "This firmware has no thermal protection, so a failed heater can start a fire. Do not "
            "leave it alone.");
    }
    if (dialect() == Dialect::Generic) {
        found.emplace_back(
            "Spinneret does not know this firmware, and assumes the least of it. If you know what "
            "it is based on, set the printer's dialect.");
    }
    if (!profile().hasShutdown) {
        found.push_back(
            std::string("The inactivity shutdown (M85) is left off, because on this firmware it "
                        "could halt a healthy print. If the server dies in a print, ") +
            (profile().hasSafetyTimer ? "only the printer's own safety timer turns the heaters off."
                                      : "the heaters stay on."));
    }
    return found;
}

std::map<Feature, std::string> Firmware::unsupported() const {
    std::map<Feature, std::string> reasons;
    if (!babysteps()) {
        reasons[Feature::Babystep] =
            "This firmware cannot babystep from a host: it does not know M290. Adjust Z at the "
            "printer's display, if that offers it.";
    }
    if (profile().restoreLevelling.empty()) {
        reasons[Feature::RestoreLevelling] =
            "This firmware cannot bring back bed levelling that it has lost, so a recovered print "
            "may go on without it.";
    }
    if (profile().lowestZ == LowestZ::Declared) {
        reasons[Feature::DescendInRecovery] =
            "After a reset, this firmware moves no lower than where the nozzle stands. Lower the "
            "nozzle by hand to the layer's height, and give that height.";
    }
    return reasons;
}

}  // namespace spinneret::serial
