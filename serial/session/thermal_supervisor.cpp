#include "serial/session/thermal_supervisor.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

/// In seconds. Enough for a bed to be probed, or a filament change to be run to its end.
constexpr double kLongestCooling = 300;
constexpr Duration kWorkInHandshakeLasts = 10s;
/// In seconds. Prusa-Firmware cools a waiting nozzle after the same time as we would.
constexpr double kFirmwareCoolingGrace = 30;

/// In °C. The firmware's own wait does the rest.
constexpr double kPreheated = 2;
/// A heater that gains less than this in kPreheatStall is left to the firmware.
constexpr double kPreheatProgress = 0.3;
constexpr Duration kPreheatStall = 10s;

}  // namespace

bool ThermalSupervisor::Timer::isDue(bool running, double seconds, Time now) {
    since = running ? std::min(since, now) : kNever;
    return running && now - since >= fromSeconds(seconds);
}

bool ThermalSupervisor::Timer::expires(bool running, double seconds, Time now) {
    const bool expired = isDue(running, seconds, now);
    since = expired ? now : since;
    return expired;
}

void ThermalSupervisor::attend(Time now) {
    nozzleTimer_.since = now;
    bedTimer_.since = now;
}

void ThermalSupervisor::coolDown(Time now) {
    cooling_ = Cooling::Owed;
    if (!link_.isOnline()) {
        return;
    }
    cooling_ = Cooling::Sent;
    // What is still queued could heat again, or wait for heat.
    sequencer_.clearQueue();
    preheat_.reset();
    enqueueHeatersOff();
    sequencer_.enqueue(unguardScript(sequencer_.activeOutputs(), firmware_.profile()));
    sequencer_.enqueueCheckpoint(Step::Kind::Cooled);
    prompts_.breakWait(now);
}

void ThermalSupervisor::noteCooled() {
    // A job that has started meanwhile has leftovers of its own.
    if (cooling_ == Cooling::Sent && !sequencer_.job()) {
        sequencer_.activeOutputs() = {.shutdownArmed =
                                          holdingPart_ && firmware_.profile().hasShutdown};
    }
    cooling_ = Cooling::No;
    reporter_.tell(Cooled{});
}

void ThermalSupervisor::enqueueHeatersOff() {
    enqueueNozzlesOff();
    sequencer_.enqueue(bedOffScript(sequencer_.machineAfterQueue(), heat_.temperatures()));
    sequencer_.enqueue(cutterOffScript(sequencer_.activeOutputs()));
    sequencer_.enqueue(fansOffScript(sequencer_.activeOutputs()));
}

void ThermalSupervisor::enqueueNozzlesOff() {
    // A firmware that reports one nozzle for several feeders may have more all the same.
    const std::size_t count =
        std::max(heat_.temperatures().toolCount(), firmware_.extruders().value_or(1));
    sequencer_.enqueue(nozzlesOffScript(sequencer_.machineAfterQueue(), count));
}

void ThermalSupervisor::noteOnline(Time now) {
    cooling_ = isCooling() ? Cooling::Owed : Cooling::No;
    holdOwed_ = true;
    sendWhatIsOwed(now);
}

/// It is put off while the printer seems to print from its card.
void ThermalSupervisor::sendWhatIsOwed(Time now) {
    if (!link_.isOnline() || activity_.needsHeat()) {
        return;
    }
    if (cooling_ == Cooling::Owed) {
        coolDown(now);
    }
    if (std::exchange(holdOwed_, false) && holdingPart_) {
        enqueueNozzlesOff();
        sequencer_.enqueue(cutterOffScript(sequencer_.activeOutputs()));
        sequencer_.enqueue(fansOffScript(sequencer_.activeOutputs()));
        sequencer_.enqueue(sequencer_.guard());
        if (sequencer_.activeOutputs().softEndstopsLifted) {
            sequencer_.enqueue({kRestoreSoftEndstops});
        }
    }
}

bool ThermalSupervisor::endsPreheat(Time now) {
    const auto awaited = sequencer_.preheat();
    if (!awaited) {
        preheat_.reset();
        return false;
    }
    const gcode::HeatRequest& request = *awaited;
    const Temperatures& all = heat_.temperatures();
    const Reading& other = request.heater == gcode::Heater::Bed ? all.bed : all.chamber;
    const Reading& reading =
        request.heater == gcode::Heater::Nozzle ? all.tools.at(request.tool) : other;
    const double shortfall = request.celsius - reading.actual.value_or(request.celsius);
    const double gap = request.waitsToCool ? std::abs(shortfall) : shortfall;
    if (!preheat_ || gap <= preheat_->gap - kPreheatProgress) {
        preheat_ = {now, gap};
    }
    if (gap > kPreheated && now - preheat_->progressAt < kPreheatStall) {
        return false;
    }
    preheat_.reset();
    sequencer_.endPreheat();
    return true;
}

std::optional<ThermalSupervisor::Halt> ThermalSupervisor::watch(Time now) {
    if (activity_.card().hasGrown() && !sequencer_.job()) {
        // A person has started a print of their own, so our part is gone and the heat is theirs.
        if (std::exchange(holdingPart_, false)) {
            sequencer_.enqueue(unguardScript(sequencer_.activeOutputs(), firmware_.profile()));
        }
        if (cooling_ == Cooling::Owed) {
            noteCooled();
        }
    }
    sendWhatIsOwed(now);

    const Attendance current = attendance(now);
    toldStillHot_ = toldStillHot_ && current == Attendance::Blocked;
    switch (current) {
        case Attendance::Attended:
            attend(now);
            break;
        case Attendance::Idle:
            watchIdle(now);
            break;
        case Attendance::Paused:
            watchPause(now);
            break;
        case Attendance::Blocked:
            return watchBlocked(now);
    }
    return watchCooling(now);
}

ThermalSupervisor::Attendance ThermalSupervisor::attendance(Time now) const {
    using Activity = LocalActivity::Kind;
    if (!link_.isOnline() || isCooling() || prompts_.waitsForTime()) {
        return Attendance::Attended;
    }
    const Attendance paused = prompts_.isBlocked() ? Attendance::Blocked : Attendance::Paused;
    if (sequencer_.job()) {
        if (prompts_.waitsForPin()) {
            return Attendance::Blocked;
        }
        return prompts_.isPaused() ? paused : Attendance::Attended;
    }
    switch (activity_.kind()) {
        case Activity::CardPrint:
            return prompts_.isBlocked() ? paused : Attendance::Attended;
        case Activity::PausedCardPrint:
            return paused;
        case Activity::ScreenPrint:
        case Activity::Tuning:
            return Attendance::Attended;
        case Activity::DisplayCommand:
            return activity_.isStuck(now) || prompts_.firmwareHolds() ? Attendance::Blocked
                                                                      : Attendance::Attended;
        case Activity::Heat:
        case Activity::None:
            break;
    }
    return holdingPart_ ? Attendance::Paused : Attendance::Idle;
}

void ThermalSupervisor::watchIdle(Time now) {
    const double after = settings_.timeouts.idleOffAfter;
    const gcode::MachineState& machine = sequencer_.machine();
    const bool nozzle =
        nozzleTimer_.expires(heat_.isNozzleOn(machine) || machine.beam.isOn(), after, now);
    if (bedTimer_.expires(heat_.isBedOn(sequencer_.machine()), after, now) || nozzle) {
        reporter_.raise(AlarmKind::IdleOff,
                        fmt::format("The heaters were turned off after {} with nothing to do.",
                                    describeSeconds(after)));
        activity_.noteAbandoned();
        coolDown(now);
    }
}

void ThermalSupervisor::watchPause(Time now) {
    const Timeouts& after = settings_.timeouts;
    if (nozzleTimer_.expires(heat_.isNozzleOn(sequencer_.machine()), after.pauseCoolAfter, now)) {
        coolPausedNozzle();
    }
    if (!bedTimer_.expires(heat_.isBedOn(sequencer_.machine()), after.bedOffAfter, now)) {
        return;
    }
    raiseBedOff();
    if (!sequencer_.job()) {
        holdingPart_ = false;
        coolDown(now);
        return;
    }
    if (!sequencer_.isSuspended()) {
        sequencer_.pause(false);
    }
    sequencer_.enqueue(bedOffScript(sequencer_.machineAfterQueue(), heat_.temperatures()));
}

/// No command gets past the firmware's wait. An M0 can be ended, but ending any other wait would go
/// on printing. In a filament change most firmware cools the nozzle itself.
std::optional<ThermalSupervisor::Halt> ThermalSupervisor::watchBlocked(Time now) {
    const Timeouts& after = settings_.timeouts;
    const bool bedOn = heat_.isBedOn(sequencer_.machine());
    if (sequencer_.job() && prompts_.canReplaceStop(now)) {
        const bool nozzleOn = heat_.isNozzleOn(sequencer_.machine());
        // The timers are left to run out in the pause that follows.
        if (nozzleTimer_.isDue(nozzleOn, after.pauseCoolAfter, now) ||
            bedTimer_.isDue(bedOn, after.bedOffAfter, now)) {
            prompts_.replaceStop(now);
        }
        return std::nullopt;
    }

    const double patience =
        after.pauseCoolAfter + std::min(after.pauseCoolAfter, kFirmwareCoolingGrace);
    if (nozzleTimer_.expires(heat_.isNozzleHot(), patience, now) &&
        !std::exchange(toldStillHot_, true)) {
        reporter_.raise(AlarmKind::StillHot,
                        fmt::format("The nozzle has been hot for {} while the printer takes no "
                                    "commands, so it cannot be turned off. Go to the printer.",
                                    describeSeconds(after.pauseCoolAfter)));
    }
    if (!bedTimer_.expires(bedOn || heat_.isNozzleHot(), after.bedOffAfter, now)) {
        return std::nullopt;
    }
    raiseBedOff();
    return Halt{fmt::format("The printer waited for {}, and was halted to turn its heaters off.",
                            describeSeconds(after.bedOffAfter))};
}

/// Whatever keeps the heaters on after they were ordered off, a halt ends it.
std::optional<ThermalSupervisor::Halt> ThermalSupervisor::watchCooling(Time now) {
    const bool online =
        link_.isOnline() && cooling_ == Cooling::Sent && heat_.isAnyOn(sequencer_.machine());
    const bool greeting = link_.is(Link::Phase::Handshake) && (isCooling() || holdingPart_) &&
                          now - lastWorkInHandshake_ < kWorkInHandshakeLasts;
    if (!coolingTimer_.expires(online || greeting, kLongestCooling, now)) {
        return std::nullopt;
    }
    reporter_.raise(AlarmKind::Halted,
                    "For 5 minutes the printer did not take the order to turn its heaters off.");
    return Halt{};
}

void ThermalSupervisor::coolPausedNozzle() {
    const auto target = heat_.temperatures().tools.at(sequencer_.machine().nozzle()).target;
    if (!sequencer_.isSuspended()) {
        sequencer_.pause(!prompts_.firmwareHolds());
    }
    enqueueNozzlesOff();
    const std::string next =
        activity_.hasCardPrint() && !sequencer_.job()
            ? fmt::format("Heat it to {:g} °C before the card's print goes on.", target.value_or(0))
            : "It is heated again before the print goes on.";
    reporter_.raise(AlarmKind::NozzleOff,
                    fmt::format("The nozzle was turned off after {} of waiting. {}",
                                describeSeconds(settings_.timeouts.pauseCoolAfter), next));
}

void ThermalSupervisor::raiseBedOff() {
    reporter_.raise(
        AlarmKind::BedOff,
        fmt::format("The bed was turned off after {} of waiting. The part may have come "
                    "loose.",
                    describeSeconds(settings_.timeouts.bedOffAfter)));
}

}  // namespace spinneret::serial
