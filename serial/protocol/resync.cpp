#include "serial/protocol/resync.h"

#include <utility>

#include "serial/protocol/timing.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

/// A board in its boot loader drops what it is sent, so a greeting is repeated briskly.
constexpr Duration kHandshakeInterval = 1s;
/// Two markers behind a slow command leave one of Marlin's four slots for an emergency stop.
constexpr int kMostStackedMarkers = 2;
constexpr Duration kLastResortInterval = 120s;
/// Long enough for one `busy`.
constexpr Duration kListeningTime = 2200ms;
constexpr int kSwallowedBeforeFallback = 3;
/// The kind of marker has worked before, so noise is the likelier cause.
constexpr int kSwallowedInMidStream = 8;
constexpr int kMostProbes = 8;
/// Enough backspaces to erase the longest half line that a dead host can have left.
constexpr std::size_t kBackspaces = 96;

}  // namespace

Resync::Resync(Goal goal, int owedOks, Marker& marker, std::string& out, bool erases)
    : goal_(goal),
      marker_(marker),
      out_(out),
      owedOks_(owedOks),
      unheard_(goal != Goal::FindCount),
      erased_(!erases) {
    if (goal_ == Goal::Handshake) {
        marker_.useEcho(true);
    }
}

void Resync::begin(bool waitMayBeRunning, Time now) {
    if (waitMayBeRunning) {
        step_ = Step::Listen;
        deadline_ = now + kListeningTime;
    } else {
        sendMarker(now);
    }
}

void Resync::expectSilence(Time now) {
    if (step_ == Step::Listen || step_ == Step::AwaitMarker) {
        deadline_ = std::max(deadline_, now + kPatience);
    }
}

void Resync::receive(const Reply& reply, Time now) {
    const bool ok = reply.kind == ReplyKind::Ok;
    if (reply.kind == ReplyKind::Resend) {
        requested_ = reply.number;
    }
    if (step_ == Step::Listen) {
        if (ok) {
            sendMarker(now);
        } else if (showsWork(reply)) {
            deadline_ = now + kPatienceAfterBusy;
        }
    } else if (step_ == Step::AwaitMarker) {
        receiveBeforeMarker(reply, now);
    } else if (step_ == Step::AwaitMarkerOk) {
        if (ok) {
            afterMarker(now);
        }
    } else if (reply.kind == ReplyKind::LineError && reply.number) {
        claim(*reply.number + 1);
    } else if (reply.kind == ReplyKind::Resend && reply.number) {
        claim(*reply.number);
        step_ = Step::AwaitRefusalOk;
        deadline_ = now + kFollowUp;
    } else if (ok && step_ == Step::AwaitRefusalOk) {
        afterRefusal(now);
    }
}

Time Resync::deadline() const {
    const Time insistAt = std::max(insistFrom_, markerSentAt_ + kPatience);
    return step_ == Step::AwaitMarker ? std::min(deadline_, insistAt) : deadline_;
}

void Resync::tick(Time now) {
    if (now < deadline()) {
        return;
    }
    if (step_ == Step::Listen) {
        sendMarker(now);
    } else if (step_ == Step::AwaitMarkerOk) {
        afterMarker(now);
    } else if (step_ == Step::AwaitMarker) {
        const int limit =
            goal_ == Goal::FindCount ? kSwallowedInMidStream : kSwallowedBeforeFallback;
        if (owedOks_ < 0 && ++swallowedMarkers_ % limit == 0) {
            marker_.useEcho(!marker_.usesEcho());
        }
        owedOks_ = 0;
        sendMarker(now);
    } else {
        afterRefusal(now);
    }
}

void Resync::sendMarker(Time now) {
    if (!std::exchange(erased_, true)) {
        out_.append(kBackspaces, '\b');
    }
    // The first line end closes a line whose own end was lost.
    out_ += '\n' + marker_.next() + '\n';
    step_ = Step::AwaitMarker;
    markerSentAt_ = now;
    if (unheard_) {
        stackedMarkers_ = 1;
        deadline_ = now + kHandshakeInterval;
    } else {
        ++stackedMarkers_;
        deadline_ = now + (stackedMarkers_ < kMostStackedMarkers ? kPatience : kLastResortInterval);
    }
}

void Resync::receiveBeforeMarker(const Reply& reply, Time now) {
    unheard_ = unheard_ && !showsWork(reply) && !reply.temperatures;
    if (marker_.isAnsweredBy(reply)) {
        step_ = Step::AwaitMarkerOk;
        deadline_ = now + kFollowUp;
        if (reply.kind == ReplyKind::Ok) {
            afterMarker(now);
        }
    } else if (reply.kind == ReplyKind::Ok) {
        // One answer too many means that the marker was damaged on its way there or back.
        stackedMarkers_ = 0;
        deadline_ = now + (--owedOks_ < 0 ? kFollowUp : kPatience);
    } else if (reply.kind == ReplyKind::Wait) {
        stackedMarkers_ = 0;
        deadline_ = std::min(deadline_, now + kFollowUp);
    } else if (showsWork(reply)) {
        deadline_ = std::max(deadline_, now + kPatienceAfterBusy);
    }
}

void Resync::afterMarker(Time now) {
    if (goal_ == Goal::Handshake) {
        step_ = Step::Finished;
        return;
    }
    out_ += "N-9\n";
    ++probes_;
    step_ = Step::AwaitRefusal;
    deadline_ = now + kFollowUp;
}

void Resync::afterRefusal(Time now) {
    if (agreed_ || probes_ >= kMostProbes) {
        step_ = Step::Finished;
        return;
    }
    stackedMarkers_ = 0;
    owedOks_ = 0;
    sendMarker(now);
}

void Resync::claim(std::int64_t nextLine) {
    agreed_ = claimed_ == nextLine;
    claimed_ = nextLine;
}

}  // namespace spinneret::serial
