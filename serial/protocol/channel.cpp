#include "serial/protocol/channel.h"

#include <algorithm>
#include <utility>

#include "serial/protocol/framing.h"
#include "serial/protocol/timing.h"

namespace spinneret::serial {
namespace {

constexpr int kMostRepeats = 15;
constexpr int kMostOutOfBand = 2;
/// Doubled `ok`s put our count ahead of the firmware's, but not by this many lines.
constexpr int kMostFalseOks = 4;
/// Marlin's 128-byte ring holds 127, and one is kept for a line end.
constexpr std::size_t kReceiveBytes = 126;
/// `N`, a blank, `*`, three digits and a line end.
constexpr std::size_t kFramingBytes = 7;
/// No line is this many times as quick as a marker, so an `ok` that is must be a double.
constexpr int kImpossiblyQuick = 5;

}  // namespace

void Channel::handshake(Time now, bool waitMayBeRunning) {
    close();
    history_ = {};
    acknowledged_ = 0;
    sent_ = 0;
    meter_.forgetFirmware();
    markerTrip_.reset();
    phase_ = Phase::Handshake;
    resync_.emplace(Resync::Goal::Handshake, 0, marker_, out_, true).begin(waitMayBeRunning, now);
}

void Channel::rejoin(Time now, bool waitMayBeRunning, const WireHabits& habits) {
    close();
    acknowledged_ = newest();
    sent_ = newest();
    flights_ = {};
    phase_ = Phase::Resyncing;
    rejoining_ = true;
    mayRewind_ = habits.rewinds;
    marker_.useEcho(habits.echoes && marker_.usesEcho());
    resyncBegan_ = now;
    resync_.emplace(Resync::Goal::Rejoin, 0, marker_, out_, habits.erasesByBackspace)
        .begin(waitMayBeRunning, now);
}

void Channel::close() {
    phase_ = Phase::Closed;
    resync_.reset();
    awaitingMarker_ = false;
    strayOkExpected_ = false;
    rejoining_ = false;
    sentOutOfBand_ = 0;
    repeatedLine_ = -1;
    deadline_ = kNever;
    nudgeAt_ = kNever;
}

bool Channel::hasRoom(std::int64_t mostLines) const {
    return phase_ == Phase::Streaming && sent_ == newest() && !strayOkExpected_ &&
           !awaitingMarker_ && sent_ - acknowledged_ < mostLines;
}

bool Channel::fits(std::string_view command) const {
    std::size_t bytes = command.size() + std::to_string(sent_ + 1).size() + kFramingBytes;
    for (std::int64_t number = acknowledged_ + 1; number <= sent_; ++number) {
        bytes += flights_.at(slotOf(number)).bytes;
    }
    return bytes <= kReceiveBytes;
}

void Channel::send(std::string_view command, std::optional<double> moveSeconds, Time now) {
    history_.lines.add(command);
    flights_.at(slotOf(newest())).moveSeconds = moveSeconds;
    transmit(now);
}

void Channel::confirm(Time now) {
    send(marker_.next(), std::nullopt, now);
    awaitingMarker_ = true;
}

void Channel::sendOutOfBand(std::string_view command, bool hasEmergencyParser) {
    if (phase_ != Phase::Closed && (hasEmergencyParser || sentOutOfBand_ < kMostOutOfBand)) {
        out_ += '\n';
        out_ += command;
        out_ += '\n';
        ++sentOutOfBand_;
        strayOkExpected_ = true;
    }
}

void Channel::expectDelay(Time now) {
    if (phase_ == Phase::Streaming && sent_ > acknowledged_) {
        deadline_ = std::max(deadline_, now + kPatience);
        nudgeAt_ = kNever;
    }
}

void Channel::expectSilence(Time now) {
    expectDelay(now);
    if (resync_) {
        resync_->expectSilence(now);
    }
}

void Channel::beginPause() {
    history_.beforePause = history_.lines;
}

void Channel::endPause() {
    history_.beforePause.reset();
}

void Channel::receive(const Reply& reply, Time now) {
    if (reply.kind == ReplyKind::Ok) {
        sentOutOfBand_ = 0;
    }
    if (resync_) {
        resync_->receive(reply, now);
        if (resync_->finished()) {
            finishResync(now);
        }
    } else if (phase_ == Phase::Numbering) {
        if (reply.kind == ReplyKind::Ok) {
            phase_ = Phase::Streaming;
            deadline_ = kNever;
        } else if (reply.kind == ReplyKind::Resend || reply.kind == ReplyKind::UnknownCommand) {
            handshake(now);
        }
    } else if (phase_ != Phase::Closed) {
        receiveWhileStreaming(reply, now);
    }
}

void Channel::tick(Time now) {
    if (resync_) {
        resync_->tick(now);
        if (resync_->finished()) {
            finishResync(now);
        }
    } else if (now >= deadline_ && phase_ == Phase::Numbering) {
        handshake(now);
    } else if (now >= deadline_ && phase_ == Phase::Refused) {
        // Some firmware sends no `ok` after a resend request. If it does come, it is a stray.
        strayOkExpected_ = true;
        phase_ = Phase::Streaming;
    } else if (now >= deadline_) {
        startResync(now);
    } else if (now >= nudgeAt_) {
        // An empty line costs the firmware nothing, and completes a line whose end was lost.
        out_ += '\n';
        nudgeAt_ = kNever;
    }
    if (phase_ == Phase::Streaming && sent_ == acknowledged_ && sent_ < newest()) {
        transmit(now);
    }
}

Time Channel::deadline() const {
    return resync_ ? resync_->deadline() : std::min(deadline_, nudgeAt_);
}

std::optional<ChannelFault> Channel::takeFault() {
    return std::exchange(fault_, std::nullopt);
}

void Channel::transmit(Time now) {
    const std::string& command = history_.lines.at(++sent_);
    if (sent_ == repeatedLine_ && ++repeats_ > kMostRepeats) {
        fail(ChannelFault::Kind::LineRefused, command);
        return;
    }
    const std::size_t before = out_.size();
    appendFramed(out_, sent_, command);
    InFlightLine& flight = flights_.at(slotOf(sent_));
    flight.sentAt = now;
    flight.bytes = out_.size() - before;
    flight.alone = sent_ == acknowledged_ + 1;
    awaitOk(now);
}

void Channel::awaitOk(Time now) {
    const bool owed = sent_ > acknowledged_;
    deadline_ = owed ? now + kPatience : kNever;
    nudgeAt_ = owed ? now + kFollowUp : kNever;
}

void Channel::receiveWhileStreaming(const Reply& reply, Time now) {
    const bool inFlight = sent_ > acknowledged_;
    if (awaitingMarker_ && marker_.isAnsweredBy(reply)) {
        awaitingMarker_ = false;
        // In a pause the marker itself must count, to tell a rewind from a plain resend.
        history_.confirmed = history_.beforePause ? sent_ : acknowledged_;
        const Duration trip = now - flights_.at(slotOf(sent_)).sentAt;
        markerTrip_ = std::min(markerTrip_.value_or(trip), trip);
    }
    if (reply.kind == ReplyKind::Ok) {
        receiveOk(reply, now);
    } else if (reply.kind == ReplyKind::Resend) {
        receiveResend(reply, now);
    } else if (reply.kind == ReplyKind::LineError || reply.kind == ReplyKind::DoubtfulOk) {
        // Whatever `ok` comes next must not pass for the line's, and none may come.
        strayOkExpected_ = true;
        deadline_ = now + kFollowUp;
    } else if (reply.kind == ReplyKind::UnknownCommand) {
        // Anything but our own command is a fragment, or a line that has lost its N.
        if (!inFlight || reply.text != history_.lines.at(acknowledged_ + 1)) {
            startResync(now);
        }
    } else if (inFlight && reply.kind == ReplyKind::Wait) {
        deadline_ = std::min(deadline_, now + kFollowUp);
    } else if (showsWork(reply)) {
        // A wait for a person is long, and each marker would hold a queue slot to its end.
        const bool forPerson = reply.kind == ReplyKind::BusyForUser;
        expectDelay(forPerson ? now + (kPatienceAfterBusy - kPatience) : now);
    }
}

void Channel::receiveOk(const Reply& ok, Time now) {
    if (phase_ == Phase::Refused) {
        phase_ = Phase::Streaming;
        return;
    }
    if (sent_ == acknowledged_ || ok.number == acknowledged_) {
        return;
    }
    const Duration trip = now - flights_.at(slotOf(acknowledged_ + 1)).sentAt;
    const bool tooQuick = markerTrip_ && trip < *markerTrip_ / kImpossiblyQuick;
    if (strayOkExpected_ || tooQuick || (awaitingMarker_ && sent_ == newest())) {
        startResync(now);
        return;
    }
    // With ADVANCED_OK, a later line's `ok` makes up for one that was lost.
    const bool names = ok.number > acknowledged_ && ok.number <= sent_;
    for (const std::int64_t last = names ? *ok.number : acknowledged_ + 1; acknowledged_ < last;) {
        meter_.acknowledged(flights_.at(slotOf(++acknowledged_)), ok, now);
    }
    awaitOk(now);
}

void Channel::receiveResend(const Reply& request, Time now) {
    const std::int64_t number = request.number.value_or(0);
    // Refusals of neighbouring lines suggest that a doubled line is echoing back and forth.
    const bool plain = phase_ == Phase::Streaming && number == sent_ &&
                       sent_ == acknowledged_ + 1 && number != repeatedLine_ + 1 &&
                       sentOutOfBand_ == 0;
    if (!plain) {
        startResync(now);
        resync_->receive(request, now);
        return;
    }
    noteRepeat(number);
    sent_ = acknowledged_;
    strayOkExpected_ = false;
    phase_ = Phase::Refused;
    deadline_ = now + kFollowUp;
    nudgeAt_ = kNever;
}

void Channel::noteRepeat(std::int64_t number) {
    meter_.resent();
    if (std::exchange(repeatedLine_, number) != number) {
        repeats_ = 0;
    }
}

void Channel::startResync(Time now) {
    phase_ = Phase::Resyncing;
    resyncBegan_ = now;
    const int owedOks = static_cast<int>(sent_ - acknowledged_) + sentOutOfBand_;
    resync_.emplace(Resync::Goal::FindCount, owedOks, marker_, out_, false).begin(false, now);
}

void Channel::finishResync(Time now) {
    const auto wanted = resync_->nextLine();
    const bool certain = resync_->isCertain();
    resync_.reset();
    deadline_ = kNever;
    nudgeAt_ = kNever;
    strayOkExpected_ = false;
    if (phase_ == Phase::Handshake) {
        // M110 acts on receipt and again when it runs, so nothing may follow until its `ok`.
        appendFramed(out_, 0, "M110 N0");
        phase_ = Phase::Numbering;
        deadline_ = now + kPatience;
        return;
    }
    // A resync is two round trips. This corrects a first marker that was slow by chance.
    markerTrip_ = std::min(markerTrip_.value_or(Duration::max()), (now - resyncBegan_) / 2);

    // If the firmware would not say, the next line will draw out a request for any that it lacks.
    const std::int64_t next = wanted.value_or(sent_ + 1);
    const auto& beforePause = history_.beforePause;
    if (beforePause && next <= std::min(history_.confirmed, beforePause->newest() + 1)) {
        history_.lines = *std::exchange(history_.beforePause, std::nullopt);
        awaitingMarker_ = false;
        pauseEnded_ = true;
    }
    if (!canGoOnFrom(next, certain)) {
        pauseEnded_ = false;
        fail(ChannelFault::Kind::CountLost);
        return;
    }
    // A rewind is no fault of the wire.
    const bool rewound = next <= history_.confirmed || next + kMostFalseOks <= acknowledged_;
    if (!std::exchange(rejoining_, false) && next <= sent_ && !rewound) {
        noteRepeat(next);
    }
    phase_ = Phase::Streaming;
    acknowledged_ = next - 1;
    sent_ = acknowledged_;
    history_.confirmed = certain ? acknowledged_ : std::min(history_.confirmed, acknowledged_);
    awaitingMarker_ = awaitingMarker_ && next <= newest();
    if (awaitingMarker_) {
        history_.lines.at(newest()) = marker_.next();
    }
}

bool Channel::canGoOnFrom(std::int64_t next, bool certain) const {
    if (next > newest() + 1 || next < history_.lines.oldest()) {
        return false;
    }
    if (next > std::max(history_.confirmed, newest() - ResendHistory::kRecentLines)) {
        return true;
    }
    // A board that was reset asks for line 1. While the port was closed, another program may have
    // left any count, so then only a firmware that is known to rewind is believed.
    return next > 1 && certain && (!rejoining_ || mayRewind_ || pauseEnded_);
}

void Channel::fail(ChannelFault::Kind kind, std::string_view command) {
    fault_ = ChannelFault{kind, std::string(command)};
    close();
}

}  // namespace spinneret::serial
