#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/runtime/clock.h"
#include "serial/protocol/link_meter.h"
#include "serial/protocol/marker.h"
#include "serial/protocol/reply.h"
#include "serial/protocol/resend_history.h"
#include "serial/protocol/resync.h"

namespace spinneret::serial {

/// Why a channel cannot go on. It stays silent until the next handshake().
struct ChannelFault {
    enum class Kind {
        /// The firmware's count is not ours, so the board was reset or has another host.
        CountLost,
        /// `command` was refused however often it was sent.
        LineRefused,
    };

    Kind kind;
    std::string command;
};

/// How a firmware differs from Marlin 2 on the wire.
struct WireHabits {
    /// It drops planned moves, and asks again for lines that it has acknowledged.
    bool rewinds = false;
    bool erasesByBackspace = true;
    /// It repeats the text of M118, if only as an unknown command.
    bool echoes = true;
};

/// Gets each command to the firmware exactly once and in order.
///
/// That promise rests on line numbers alone: a command keeps its number however often it is sent,
/// and the firmware takes each number once. An `ok` only says when to send the next, so whenever
/// the `ok`s do not add up, a Resync asks the firmware instead.
///
/// No I/O: replies and the time come in, and bytes are appended to the output string.
class Channel {
public:
    /// `out` must outlive the channel.
    Channel(std::string& out, std::uint32_t seed) : out_(out), marker_(seed) {}

    /// Waits for the firmware to answer, then starts a new count.
    void handshake(Time now, bool waitMayBeRunning = false);

    /// Asks a firmware that still has our count where it stands, and goes on from there.
    void rejoin(Time now, bool waitMayBeRunning, const WireHabits& habits);

    /// Stops sending, and keeps the ledger.
    void close();

    const ResendHistory& history() const {
        return history_;
    }

    void restore(const ResendHistory& history) {
        history_ = history;
    }

    const std::string& newestCommand() const {
        return history_.lines.at(newest());
    }

    /// Whether nothing is on its way, so that anything may be sent.
    bool ready() const {
        return phase_ == Phase::Streaming && acknowledged_ == newest();
    }

    /// Whether one more line may follow those on their way, with `mostLines` in flight at most.
    bool hasRoom(std::int64_t mostLines) const;

    /// Whether `command` fits in the firmware's receive buffer behind those on their way.
    bool fits(std::string_view command) const;

    void send(std::string_view command, std::optional<double> moveSeconds, Time now);

    /// Sends a numbered marker. Once ready() is true again, everything before it has surely been
    /// processed, which the `ok`s alone do not prove.
    void confirm(Time now);

    /// Sends a command such as M108 unnumbered, so that it passes one that blocks. Unless the
    /// firmware `hasEmergencyParser`, each holds a queue slot, and a third in a row is dropped.
    void sendOutOfBand(std::string_view command, bool hasEmergencyParser);

    /// The firmware is known to be at work although it does not say so, and no `ok` is overdue.
    void expectDelay(Time now);

    /// The same for a firmware that surely reads nothing more, so that markers would only fill its
    /// queue.
    void expectSilence(Time now);

    /// The printer will soon be given up for its silence, so from `when` on it is asked once more.
    void insistFrom(Time when) {
        if (resync_) {
            resync_->insistFrom(when);
        }
    }

    /// The firmware has paused by itself. If it winds its count back when it goes on, the lines
    /// that are sent from now on are not repeated. The first of them must be a confirm().
    void beginPause();
    /// Call once a confirm() has passed since the firmware went on.
    void endPause();

    /// Whether the firmware has wound its count back to before its pause, since the last call.
    bool takeEndOfPause() {
        return std::exchange(pauseEnded_, false);
    }

    void receive(const Reply& reply, Time now);

    /// Call after each batch of replies, and at deadline().
    void tick(Time now);
    Time deadline() const;

    std::optional<ChannelFault> takeFault();

    const LinkMeter& meter() const {
        return meter_;
    }

private:
    enum class Phase { Closed, Handshake, Numbering, Streaming, Refused, Resyncing };

    static std::size_t slotOf(std::int64_t number) {
        return static_cast<std::size_t>(number % ResendHistory::kRecentLines);
    }

    std::int64_t newest() const {
        return history_.lines.newest();
    }

    void transmit(Time now);
    void awaitOk(Time now);
    void receiveWhileStreaming(const Reply& reply, Time now);
    void receiveOk(const Reply& ok, Time now);
    void receiveResend(const Reply& request, Time now);
    void noteRepeat(std::int64_t number);
    void startResync(Time now);
    void finishResync(Time now);
    bool canGoOnFrom(std::int64_t next, bool certain) const;
    void fail(ChannelFault::Kind kind, std::string_view command = {});

    std::string& out_;
    Marker marker_;
    LinkMeter meter_;
    Phase phase_ = Phase::Closed;
    std::optional<Resync> resync_;
    std::optional<ChannelFault> fault_;
    ResendHistory history_;
    std::array<InFlightLine, ResendHistory::kRecentLines> flights_;

    // acknowledged_ <= sent_ <= newest()
    std::int64_t acknowledged_ = 0;
    std::int64_t sent_ = 0;

    /// The newest line is a marker whose answer has not come yet.
    bool awaitingMarker_ = false;
    /// An `ok` may be on its way that belongs to no numbered line.
    bool strayOkExpected_ = false;
    /// The resync in progress follows a reconnect, so what it finds missing is no wire fault.
    bool rejoining_ = false;
    /// As the last rejoin() was told.
    bool mayRewind_ = false;
    bool pauseEnded_ = false;
    /// Unnumbered commands sent since the last `ok`.
    int sentOutOfBand_ = 0;
    std::int64_t repeatedLine_ = -1;
    int repeats_ = 0;
    /// The fastest that a marker has been answered.
    std::optional<Duration> markerTrip_;
    Time resyncBegan_;
    Time deadline_ = kNever;
    Time nudgeAt_ = kNever;
};

}  // namespace spinneret::serial
