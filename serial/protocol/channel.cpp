#include "serial/protocol/channel.h"

#include <utility>

#include "serial/protocol/framing.h"
#include "serial/protocol/timing.h"

namespace spinneret::serial {
namespace {

constexpr int kMostRepeats = 15;
constexpr int kMostWaitBreakers = 2;

}  // namespace

void Channel::greet(Time now) {
    close();
    phase_ = Phase::Greeting;
    resync_.emplace(Resync::Goal::Greet, 0, marker_, out_, now);
}

void Channel::close() {
    phase_ = Phase::Closed;
    resync_.reset();
    confirmed_ = 0;
    acknowledged_ = 0;
    sent_ = 0;
    newest_ = 0;
    awaitingMarker_ = false;
    strayOkExpected_ = false;
    waitBreakers_ = 0;
    repeatedLine_ = -1;
    deadline_ = kNever;
    nudgeAt_ = kNever;
}

void Channel::send(std::string_view command, Time now) {
    kept(++newest_) = command;
    transmit(now);
}

void Channel::confirm(Time now) {
    send(marker_.next(), now);
    awaitingMarker_ = true;
}

void Channel::breakWait() {
    if (phase_ != Phase::Closed && waitBreakers_ < kMostWaitBreakers) {
        out_ += "\nM108\n";
        ++waitBreakers_;
        strayOkExpected_ = true;
    }
}

void Channel::receive(const Reply& reply, Time now) {
    if (reply.kind == ReplyKind::Ok) {
        waitBreakers_ = 0;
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
            greet(now);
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
        greet(now);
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
    if (phase_ == Phase::Streaming && sent_ == acknowledged_ && sent_ < newest_) {
        transmit(now);
    }
}

Time Channel::deadline() const {
    return resync_ ? resync_->deadline() : std::min(deadline_, nudgeAt_);
}

std::optional<ChannelFault> Channel::takeFault() {
    return std::exchange(fault_, std::nullopt);
}

std::string& Channel::kept(std::int64_t number) {
    return kept_.at(static_cast<std::size_t>(number % kKeptLines));
}

void Channel::transmit(Time now) {
    ++sent_;
    if (sent_ == repeatedLine_ && ++repeats_ > kMostRepeats) {
        fail(ChannelFault::Kind::LineRefused, kept(sent_));
        return;
    }
    appendFramed(out_, sent_, kept(sent_));
    deadline_ = now + kPatience;
    nudgeAt_ = now + kFollowUp;
}

void Channel::receiveWhileStreaming(const Reply& reply, Time now) {
    const bool inFlight = sent_ > acknowledged_;
    if (awaitingMarker_ && marker_.isAnsweredBy(reply)) {
        awaitingMarker_ = false;
        confirmed_ = acknowledged_;
    }
    if (reply.kind == ReplyKind::Ok) {
        receiveOk(now);
    } else if (reply.kind == ReplyKind::Resend) {
        receiveResend(reply, now);
    } else if (reply.kind == ReplyKind::LineError) {
        // If the resend request is damaged, its `ok` must not pass for the line's.
        strayOkExpected_ = true;
        deadline_ = now + kFollowUp;
    } else if (reply.kind == ReplyKind::UnknownCommand) {
        // Anything but our own command is a fragment, or a line that has lost its N.
        if (!inFlight || reply.text != kept(sent_)) {
            startResync(now);
        }
    } else if (inFlight && reply.kind == ReplyKind::Wait) {
        deadline_ = std::min(deadline_, now + kFollowUp);
    } else if (inFlight && showsWork(reply)) {
        deadline_ = now + kPatience;
        nudgeAt_ = kNever;
    }
}

void Channel::receiveOk(Time now) {
    if (phase_ == Phase::Refused) {
        phase_ = Phase::Streaming;
        return;
    }
    if (sent_ == acknowledged_) {
        return;
    }
    if (strayOkExpected_ || (awaitingMarker_ && sent_ == newest_)) {
        startResync(now);
        return;
    }
    ++acknowledged_;
    deadline_ = kNever;
    nudgeAt_ = kNever;
}

void Channel::receiveResend(const Reply& request, Time now) {
    const std::int64_t number = request.number.value_or(0);
    // Refusals of neighbouring lines suggest that a doubled line is echoing back and forth.
    const bool plain = phase_ == Phase::Streaming && number == sent_ && sent_ > acknowledged_ &&
                       number != repeatedLine_ + 1 && waitBreakers_ == 0;
    if (!plain) {
        startResync(now);
        resync_->receive(request, now);
        return;
    }
    if (std::exchange(repeatedLine_, number) != number) {
        repeats_ = 0;
    }
    sent_ = acknowledged_;
    strayOkExpected_ = false;
    phase_ = Phase::Refused;
    deadline_ = now + kFollowUp;
    nudgeAt_ = kNever;
}

void Channel::startResync(Time now) {
    phase_ = Phase::Resyncing;
    const int owedOks = static_cast<int>(sent_ - acknowledged_) + waitBreakers_;
    resync_.emplace(Resync::Goal::FindCount, owedOks, marker_, out_, now);
}

void Channel::finishResync(Time now) {
    const auto wanted = resync_->nextLine();
    const bool certain = resync_->isCertain();
    resync_.reset();
    deadline_ = kNever;
    nudgeAt_ = kNever;
    strayOkExpected_ = false;
    if (phase_ == Phase::Greeting) {
        // M110 acts on receipt and again when it runs, so nothing may follow until its `ok`.
        appendFramed(out_, 0, "M110 N0");
        phase_ = Phase::Numbering;
        deadline_ = now + kPatience;
        return;
    }

    // If the firmware would not say, the next line will draw out a request for any that it lacks.
    const std::int64_t next = wanted.value_or(sent_ + 1);
    if (next > newest_ + 1 || next <= std::max(confirmed_, newest_ - kKeptLines)) {
        fail(ChannelFault::Kind::CountLost);
        return;
    }
    if (next <= newest_ && std::exchange(repeatedLine_, next) != next) {
        repeats_ = 0;
    }
    phase_ = Phase::Streaming;
    acknowledged_ = next - 1;
    sent_ = acknowledged_;
    confirmed_ = certain ? acknowledged_ : confirmed_;
    awaitingMarker_ = awaitingMarker_ && next <= newest_;
    if (awaitingMarker_) {
        kept(newest_) = marker_.next();
    }
}

void Channel::fail(ChannelFault::Kind kind, std::string_view command) {
    fault_ = ChannelFault{kind, std::string(command)};
    close();
}

}  // namespace spinneret::serial
