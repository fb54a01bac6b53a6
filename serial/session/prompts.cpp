#include "serial/session/prompts.h"

#include <algorithm>
#include <utility>

#include "serial/firmware/messages.h"
#include "serial/protocol/timing.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;
using gcode::Pause;

constexpr Duration kBreakWaitInterval = 1s;
/// After the first `busy` is due, and before the channel takes the `ok` for lost.
constexpr Duration kUnannouncedWait = 2500ms;
/// A move that is not taken for this long after all before it should have ended.
constexpr Duration kUnannouncedRunout = 30s;
/// Any other command, such as one that probes the bed.
constexpr Duration kLongestCommand = 10min;
/// A `busy` that comes sooner after M108 may have crossed it.
constexpr Duration kReleaseTime = 1500ms;

}  // namespace

void Prompts::restore(const State& state, HostPrompts::State hostPrompts) {
    state_ = state;
    hostPrompts_ = HostPrompts(std::move(hostPrompts));
}

void Prompts::forget() {
    restore({}, {});
    releasedAt_ = kNever;
    replacedAt_ = kNever;
    breakAt_ = kNever;
}

void Prompts::beginJob() {
    restore({.saysBusy = state_.saysBusy}, {});
}

void Prompts::noteSent(const Sequencer::Next& next, Time now) {
    if (next.blocker == Blocker::Person) {
        state_.sent = gcode::pauseIn(gcode::Command(next.command));
        state_.waited = false;
        state_.refused = false;
        pauseSentAt_ = now;
        quietSince_ = now;
    } else if (next.fromJob) {
        state_.sent = Pause::None;
    }
}

void Prompts::noteUnknown(const gcode::Command& command) {
    state_.refused = state_.refused || gcode::pauseIn(command) != Pause::None;
}

void Prompts::noteReady() {
    breakAt_ = kNever;
    replacedAt_ = kNever;
    // An `ok` can be a double, so a stop counts as over only on more evidence than that.
    const auto& job = sequencer_.job();
    const bool isStop = state_.sent == Pause::Stop || state_.sent == Pause::TimedStop;
    if (!job || (isStop && (state_.waited || job->pausedAt || job->suspension))) {
        state_.sent = Pause::None;
    }
}

bool Prompts::noteRejoining() {
    if (streamer_.inFlight().blocker == Blocker::Person && !state_.refused && !state_.saysBusy) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
        state_.silent = true;
    }
    return state_.silent && hostPrompts_.firmwareWaits();
}

bool Prompts::read(const Reply& reply, Time now) {
    const Streamer::InFlight& flight = streamer_.inFlight();
    const bool forPerson = flight.blocker == Blocker::Person;
    if (reply.kind == ReplyKind::Ok) {
        quietSince_ = now;
        if (forPerson) {
            // Marlin does not close the prompt of an M0 that ended at its display.
            hostPrompts_.closePrompt();
        }
    }
    if (reply.temperatures && reply.temperatures->waiting) {
        quietSince_ = now;
    }
    if (asksForFilament(reply) && !link_.channel().ready()) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
        state_.silent = !state_.saysBusy;
    }
    const bool slow = flight.sentAt >= link_.onlineSince() && now - flight.sentAt > kPatience;
    const bool wasWaiting = hostPrompts_.firmwareWaits();
    const HostPrompts::Action action =
        hostPrompts_.read(reply, !link_.channel().ready() && (forPerson || slow));
    // The reason for a pause of the host's outlasts a wait within it.
    const auto& job = sequencer_.job();
    if (wasWaiting && !hostPrompts_.firmwareWaits() &&
        !(job && (job->pausedAt || job->suspension))) {
        hostPrompts_.setReason("");
    }
    if (reply.kind == ReplyKind::Busy || reply.kind == ReplyKind::BusyForUser) {
        readBusy(reply, now);
    }
    if (action != HostPrompts::Action::Nothing) {
        takeAction(action, now);
    }
    if (hostPrompts_.firmwareWaits() || hostPrompts_.prompt()) {
        state_.waited = true;
    } else {
        state_.silent = false;
        state_.breakFailed = false;
        releasedAt_ = kNever;
        reheated_ = false;
        lastRelease_ = {};
    }
    return action == HostPrompts::Action::Cancel && sequencer_.job();
}

void Prompts::readBusy(const Reply& reply, Time now) {
    state_.saysBusy = true;
    lastBusy_ = now;
    state_.silent = false;
    if (reply.kind == ReplyKind::BusyForUser) {
        // A filament change ends in a menu that only the knob answers.
        const bool goesOn = releasedAt_ != kNever && now - releasedAt_ >= kReleaseTime;
        state_.breakFailed = state_.breakFailed || (goesOn && !waitsInStop());
        return;
    }
    const Streamer::InFlight& flight = streamer_.inFlight();
    const Time due = std::max({flight.sentAt + flight.lasts, quietSince_, link_.onlineSince(),
                               link_.channel().meter().plannedUntil()});
    if (!firmware_.profile().namesWaits && sequencer_.job() && !link_.channel().ready() &&
        flight.blocker != Blocker::Pin &&
        now - due >= (flight.quick ? kUnannouncedRunout : kLongestCommand)) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
    }
}

void Prompts::tick(Time now) {
    // The firmware has gone on, even if its announcement has been lost.
    if (link_.channel().takeEndOfPause() && sequencer_.isSuspended()) {
        endSuspension();
    }
    if (now >= unannouncedWaitAt()) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
        state_.waited = true;
        state_.silent = !state_.saysBusy;
    }
    // With nothing in flight, no `ok` tells that a wait at the display has ended.
    if (hostPrompts_.state().wait == HostPrompts::Wait::Blocked && link_.channel().ready() &&
        now - std::max(lastBusy_, link_.onlineSince()) >= kPatienceAfterBusy) {
        hostPrompts_.setWait(HostPrompts::Wait::None);
    }
    excuseSilence(now);
    if (now < breakAt_ || link_.channel().ready()) {
        return;
    }
    breakAt_ = now + kBreakWaitInterval;
    // M108 ends most waits, but not the menu at the end of a filament change.
    if (hostPrompts_.prompt() && firmware_.traits().emergencyParser) {
        sendOutOfBand(answerCommand(hostPrompts_.onwardChoice()));
        hostPrompts_.closePrompt();
    } else {
        sendOutOfBand(firmware_.profile().breakWait);
    }
}

/// Some firmware gives no sign of life while it waits.
void Prompts::excuseSilence(Time now) {
    const bool silent = state_.silent && hostPrompts_.firmwareWaits();
    if (!link_.isOnline() ||
        (!silent && hostPrompts_.state().wait != HostPrompts::Wait::Announced)) {
        return;
    }
    link_.noteHeard(now);
    if (silent) {
        link_.channel().expectSilence(now);
    } else {
        link_.channel().expectDelay(now);
    }
}

Time Prompts::deadline() const {
    return std::min(link_.channel().ready() ? kNever : breakAt_, unannouncedWaitAt());
}

Time Prompts::unannouncedWaitAt() const {
    const bool announces = state_.saysBusy && firmware_.profile().namesWaits;
    const bool mayWait = streamer_.inFlight().blocker == Blocker::Person && link_.isOnline() &&
                         !link_.channel().ready() && !state_.refused && !firmwareHolds() &&
                         breakAt_ == kNever;
    return mayWait && !announces ? std::max(quietSince_, link_.onlineSince()) + kUnannouncedWait
                                 : kNever;
}

bool Prompts::isPaused() const {
    const auto& job = sequencer_.job();
    if (!job) {
        return false;
    }
    return hostPrompts_.firmwareWaits() ||
           (job->suspension ? !state_.resuming : job->pausedAt.has_value());
}

bool Prompts::waitsInStop() const {
    return !link_.channel().ready() && (state_.sent == Pause::Stop || waitsForTime());
}

bool Prompts::needsKnob() const {
    const bool answerable = hostPrompts_.prompt() && firmware_.traits().emergencyParser;
    const bool unbreakable = firmware_.profile().breaksStop == Support::No || state_.breakFailed;
    return hostPrompts_.state().wait == HostPrompts::Wait::Blocked && unbreakable && !answerable;
}

std::optional<Question> Prompts::question() const {
    std::string reason = hostPrompts_.state().reason;
    if (reason.empty() && hostPrompts_.firmwareWaits()) {
        reason = gcode::pauseMessage(link_.channel().newestCommand());
    }
    const bool working = hostPrompts_.isWorking() && firmware_.profile().namesWaits;
    if (needsKnob()) {
        const std::string& text = hostPrompts_.prompt() ? hostPrompts_.prompt()->text : reason;
        return Question{text.empty() ? "The printer is waiting for you." : text, {}, true};
    }
    if (hostPrompts_.prompt() || working || state_.resuming) {
        return hostPrompts_.prompt();
    }
    if (reason.empty() && !firmwareHolds()) {
        return std::nullopt;
    }
    return Question{reason.empty() ? "The printer is waiting for you." : reason, {"Continue"}};
}

}  // namespace spinneret::serial
