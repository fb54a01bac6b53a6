#include "serial/session/poller.h"

#include <algorithm>

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr Duration kPollInterval = 1s;
/// Reports that should come each second are polled for if they stop, as after a job's `M155 S0`.
constexpr Duration kReportOverdue = 3s;
constexpr int kMostUnansweredPolls = 5;
constexpr Duration kCardPollInterval = 2s;
/// Buddy takes its host to be printing until it has had no command for 5 s.
constexpr Duration kCalmCardPollInterval = 7s;
/// Longer than any stock timeout of the motors.
constexpr Duration kRareCardPollInterval = 150s;
constexpr Duration kRearmInterval = 60s;
constexpr Duration kSafetyTimerInterval = 10min;
constexpr Duration kPresenceInterval = 20s;
/// A doubled `ok` that nothing gave away leaves one line too many in flight until the next marker.
constexpr Duration kConfirmationInterval = 10s;
constexpr Duration kLullForDisplay = 100ms;
constexpr Duration kStalestDisplay = 30s;
constexpr Time kAtOnce{};

}  // namespace

Time Poller::deadline(const Situation& situation) const {
    Time due = kNever;
    for (const Task task : kTasks) {
        due = std::min(due, dueAt(task, situation));
    }
    return due;
}

void Poller::poll(const Situation& situation, Time now) {
    const auto* const due =
        std::ranges::find_if(kTasks, [&](Task task) { return now >= dueAt(task, situation); });
    if (due == kTasks.end()) {
        return;
    }
    switch (*due) {
        case Task::Shutdown:
            sequencer_.sendFirst(Script{kArmShutdown});
            break;
        case Task::SafetyTimer:
            lastActivity_ = now;
            sequencer_.sendFirst(Script{kDoNothing});
            break;
        case Task::Presence:
            lastPresence_ = now;
            sequencer_.sendFirst(Script{std::string(firmware_.presenceCommand())});
            break;
        case Task::Confirmation:
            lastConfirmation_ = now;
            streamer_.confirm(now);
            break;
        case Task::Card:
            activity_.takeCardHint();
            lastCardPoll_ = now;
            sequencer_.sendFirst(Script{activity_.card().takeNameWish() ? kAskCardFile : kAskCard});
            break;
        case Task::Display:
            lastDisplay_ = now;
            sequencer_.sendFirst(Script{display_.take(firmware_)});
            break;
        case Task::Limits:
            limitsOutdated_ = false;
            sequencer_.sendFirst(Script{kAskLimits});
            break;
        case Task::Temperatures:
            lastPoll_ = now;
            ++unansweredPolls_;
            sequencer_.sendFirst(Script{kAskTemperatures});
            break;
    }
}

void Poller::noteSent(const Sequencer::Next& next, Time now) {
    if (next.effect.move) {
        lastActivity_ = next.effect.seconds > 0 ? now : lastActivity_;
        return;
    }
    if (next.command == kArmShutdown || next.command == kPutOffShutdown ||
        next.command == kHoldMotors) {
        lastActivity_ = now;
    }
    const gcode::Command command(next.command);
    limitsOutdated_ = limitsOutdated_ || changesLimits(command);
    if (next.fromJob && showsProgress(command)) {
        display_.noteOverwritten(firmware_);
    }
}

bool Poller::hasAskedInVain() const {
    return unansweredPolls_ >= kMostUnansweredPolls;
}

bool Poller::isRoutineAnswer(std::string_view newestCommand) const {
    return newestCommand.starts_with(kAskCard) && streamer_.inFlight().sentAt == lastCardPoll_;
}

void Poller::showEnd(bool done) {
    lastDisplay_ = {};
    display_.showEnd(done);
}

void Poller::forget() {
    display_ = {};
    unansweredPolls_ = 0;
}

Time Poller::dueAt(Task task, const Situation& situation) const {
    switch (task) {
        case Task::Shutdown:
            return situation.partOnBed && firmware_.profile().hasShutdown
                       ? lastActivity_ + kRearmInterval
                       : kNever;
        case Task::SafetyTimer:
            // A pause of the firmware's own stops that timer.
            return situation.partOnBed && firmware_.profile().hasSafetyTimer &&
                           !sequencer_.isSuspended()
                       ? lastActivity_ + kSafetyTimerInterval
                       : kNever;
        case Task::Presence:
            return sequencer_.isSuspended() && !firmware_.presenceCommand().empty()
                       ? lastPresence_ + kPresenceInterval
                       : kNever;
        case Task::Confirmation:
            return situation.streaming ? lastConfirmation_ + kConfirmationInterval : kNever;
        case Task::Card:
            return sequencer_.job() ? kNever : cardDueAt();
        case Task::Display:
            // It costs a round trip, which a run of short moves can seldom spare.
            return display_.isDue(firmware_) && !situation.cooling
                       ? std::min(streamer_.lastSentAhead() + kLullForDisplay,
                                  lastDisplay_ + kStalestDisplay)
                       : kNever;
        case Task::Limits:
            return limitsOutdated_ && !situation.partOnBed && !situation.cooling ? kAtOnce : kNever;
        case Task::Temperatures:
            break;
    }
    // Where M155 stands in for a poll, each one restarts the interval of the reports.
    const bool reporting = firmware_.reportsTemperatures() &&
                           (unansweredPolls_ == 0 || firmware_.profile().miscountsPolls);
    return std::max(heat_.lastReading(), lastPoll_) + (reporting ? kReportOverdue : kPollInterval);
}

Time Poller::cardDueAt() const {
    if (activity_.hasCardHint()) {
        return kAtOnce;
    }
    if (!firmware_.mayHaveCard() && !activity_.card().answers()) {
        return kNever;
    }
    const Profile& profile = firmware_.profile();
    const bool likely = activity_.card().state() == CardWatch::State::Printing ||
                        heat_.isAnyOn(sequencer_.machine());
    if (!likely && profile.pollsHoldMotors) {
        return lastCardPoll_ + kRareCardPollInterval;
    }
    const bool calm = !likely || profile.cardCount == CardCount::AlsoForHost;
    return lastCardPoll_ + (calm ? kCalmCardPollInterval : kCardPollInterval);
}

}  // namespace spinneret::serial
