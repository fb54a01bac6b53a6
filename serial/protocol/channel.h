#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "serial/clock.h"
#include "serial/protocol/marker.h"
#include "serial/protocol/reply.h"
#include "serial/protocol/resync.h"

namespace spinneret::serial {

/// Why a channel cannot go on. It stays silent until the next greet().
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

/// Gets each command to the firmware exactly once and in order, one line at a time.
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
    void greet(Time now);
    void close();

    /// Whether send() or confirm() may be called: nothing is on its way.
    bool ready() const {
        return phase_ == Phase::Streaming && acknowledged_ == newest_;
    }

    void send(std::string_view command, Time now);

    /// Sends a numbered marker. Once ready() is true again, everything before it has surely been
    /// processed, which the `ok`s alone do not prove.
    void confirm(Time now);

    /// Sends M108 past the queue, to end a wait for heat or for a person.
    void breakWait();

    void receive(const Reply& reply, Time now);

    /// Call after each batch of replies, and at deadline().
    void tick(Time now);
    Time deadline() const;

    std::optional<ChannelFault> takeFault();

private:
    enum class Phase { Closed, Greeting, Numbering, Streaming, Refused, Resyncing };

    /// A refusal can name a line whose `ok` we have already counted, but not one long past.
    static constexpr std::int64_t kKeptLines = 32;

    std::string& kept(std::int64_t number);
    void transmit(Time now);
    void receiveWhileStreaming(const Reply& reply, Time now);
    void receiveOk(Time now);
    void receiveResend(const Reply& request, Time now);
    void startResync(Time now);
    void finishResync(Time now);
    void fail(ChannelFault::Kind kind, std::string_view command = {});

    std::string& out_;
    Marker marker_;
    Phase phase_ = Phase::Closed;
    std::optional<Resync> resync_;
    std::optional<ChannelFault> fault_;
    std::array<std::string, kKeptLines> kept_;

    // confirmed_ <= acknowledged_ <= sent_ <= newest_
    std::int64_t confirmed_ = 0;
    std::int64_t acknowledged_ = 0;
    std::int64_t sent_ = 0;
    std::int64_t newest_ = 0;

    /// The newest line is a marker whose answer has not come yet.
    bool awaitingMarker_ = false;
    /// An `ok` may be on its way that belongs to no numbered line.
    bool strayOkExpected_ = false;
    /// M108s that may each hold a slot of the firmware's queue.
    int waitBreakers_ = 0;
    std::int64_t repeatedLine_ = -1;
    int repeats_ = 0;
    Time deadline_ = kNever;
    Time nudgeAt_ = kNever;
};

}  // namespace spinneret::serial
