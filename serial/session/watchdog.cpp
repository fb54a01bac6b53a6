#include "serial/session/watchdog.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr Duration kHandshakeSilence = 10s;
/// For a board that reports each second, and has been told to cut its power.
constexpr Duration kSilenceAfterPowerCut = 5s;
constexpr Duration kLongestBlindness = 20s;
/// Time for three markers, in case those before were lost.
constexpr Duration kLastTries = 9s;

}  // namespace

bool Watchdog::watchGap(Time now) {
    if (now < gapDeadline()) {
        return false;
    }
    jobs_.interrupt(fmt::format("The printer was out of reach for more than {}.",
                                describeSeconds(parts_.settings.timeouts.resumeWithin)));
    return parts_.link.is(Link::Phase::Rejoining);
}

bool Watchdog::watch(Time now) {
    if (const auto fault = parts_.link.channel().takeFault()) {
        handleFault(*fault);
        return true;
    }
    lastHeld_ = parts_.prompts.firmwareHolds() ? now : lastHeld_;
    const Time silentAt = silenceDeadline();
    const Time blindAt = blindnessDeadline();
    if (now >= silentAt) {
        handleSilence(now);
        return true;
    }
    if (now >= blindAt) {
        jobs_.fail(AlarmKind::NoTemperatures, "The printer has stopped reporting temperatures",
                   now);
        heat_ = {};
    } else if (parts_.link.isOnline()) {
        parts_.link.channel().insistFrom(std::min(silentAt, blindAt) - kLastTries);
    }
    return watchGap(now);
}

Time Watchdog::deadline() const {
    return std::min({gapDeadline(), silenceDeadline(), blindnessDeadline()});
}

void Watchdog::handleFault(const ChannelFault& fault) {
    if (fault.kind == ChannelFault::Kind::CountLost) {
        jobs_.interrupt(
            "The printer lost its line count: its board was reset, or another program used the "
            "port.");
        return;
    }
    parts_.link.setProblem(fmt::format(
        "The printer refused {} however often it was sent. Check the cable and the baud rate.",
        text::quote(fault.command)));
    const auto& job = parts_.sequencer.job();
    if (job || !parts_.activity.hasCardPrint()) {
        jobs_.failUnreachable(
            fmt::format("At line {}: {}", job ? job->position.line : 0, parts_.link.problem()));
    }
}

void Watchdog::handleSilence(Time now) {
    parts_.link.setProblem("The printer does not answer. Check its power and the baud rate.");
    const std::string reason = fmt::format("The printer has not answered for {:.0f} s.",
                                           toSeconds(now - parts_.link.lastHeard()));
    if (isOurHeatOn() && !jobs_.hasMotionEnded()) {
        parts_.reporter.raise(AlarmKind::NoTemperatures,
                              reason + " A heater was on: check the printer.");
        jobs_.failUnreachable(reason);
    } else {
        jobs_.interrupt(reason);
    }
}

Time Watchdog::blindnessDeadline() const {
    // A heat wait reports by itself. Any other command that blocks keeps us from asking.
    const Streamer::InFlight& flight = parts_.streamer.inFlight();
    const bool heating = flight.blocker == Blocker::Heat;
    if (!(heating || parts_.poller.hasAskedInVain()) || !isOurHeatOn() ||
        parts_.thermal.isCooling() || parts_.prompts.firmwareHolds()) {
        return kNever;
    }
    const Time asked = heating ? flight.sentAt : Time();
    return std::max({heat_.lastReading(), parts_.link.onlineSince(), lastHeld_, asked}) +
           kLongestBlindness;
}

Time Watchdog::gapDeadline() const {
    const Link& link = parts_.link;
    const bool away = link.is(Link::Phase::Closed) || link.is(Link::Phase::Rejoining);
    return away && parts_.sequencer.job()
               ? link.lastHeard() + fromSeconds(parts_.settings.timeouts.resumeWithin)
               : kNever;
}

Time Watchdog::silenceDeadline() const {
    const Link& link = parts_.link;
    if (link.is(Link::Phase::Handshake) || link.is(Link::Phase::Identifying)) {
        return link.lastHeard() + kHandshakeSilence;
    }
    if (!link.isOnline() || parts_.prompts.firmwareHolds()) {
        return kNever;
    }
    if (jobs_.hasMotionEnded() && parts_.firmware.reportsTemperatures()) {
        return link.lastHeard() + kSilenceAfterPowerCut + parts_.streamer.inFlight().lasts;
    }
    // Our poll may lie behind any command of the printer's own.
    return parts_.streamer.answerDueBy(parts_.activity.kind() != LocalActivity::Kind::None);
}

bool Watchdog::isOurHeatOn() const {
    return parts_.link.isOnline() && heat_.isAnyOn(parts_.sequencer.machine()) &&
           (parts_.sequencer.job() ||
            !(parts_.activity.hasCardPrint() || parts_.activity.needsHeat()));
}

}  // namespace spinneret::serial
