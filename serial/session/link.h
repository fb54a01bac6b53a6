#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "serial/firmware/script.h"
#include "serial/protocol/channel.h"
#include "serial/protocol/framing.h"
#include "serial/session/traffic_log.h"

namespace spinneret::serial {

/// The conversation over one port: how far it has got, the bytes both ways, and their logs.
class Link {
public:
    enum class Phase {
        Closed,
        /// Waiting for a firmware to answer, and then asking what it is.
        Handshake,
        Identifying,
        /// Waiting for a firmware that should still have our job to answer.
        Rejoining,
        Online,
        Halted,
    };

    /// `seed` must differ from run to run.
    explicit Link(std::uint32_t seed);

    // The channel holds a reference to the output.
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;
    ~Link() = default;

    bool is(Phase phase) const {
        return phase_ == phase;
    }

    bool isOnline() const {
        return phase_ == Phase::Online;
    }

    /// Why the printer is not ready, if that is known.
    const std::string& problem() const {
        return problem_;
    }

    void setProblem(std::string problem) {
        problem_ = std::move(problem);
    }

    /// The port has opened, or the board has started. Call handshake() or rejoin() next.
    void open();
    void close(const std::string& problem);
    void handshake(Time now, bool waitMayBeRunning);
    void rejoin(Time now, bool waitMayBeRunning, const WireHabits& habits);
    /// Names the problem if a board takes every command, and answers none.
    void noteReplyInHandshake(const Reply& reply);
    void beginIdentifying();
    void goOnline(Time now);
    void halt(const std::string& cause);

    Channel& channel() {
        return channel_;
    }

    const Channel& channel() const {
        return channel_;
    }

    /// Calls `onReply` for each reply that `bytes` completes.
    void receive(std::string_view bytes, Time now, const auto& onReply) {
        splitter_.feed(bytes, [&](std::string_view line) {
            traffic_.add(false, line, now);
            do {
                onReply(parseReply(takeReply(line)));
            } while (!line.empty());
        });
    }

    /// With no numbers, for when numbered lines may never get through.
    void writeUnchecked(const Script& commands);

    void emergencyStop();

    /// Nothing checks or acknowledges M112, so it is sent again while the printer runs on. Returns
    /// true once, when that has gone on for so long that its queue must be full.
    bool repeatEmergencyStop(Time now);

    bool isInEmergency() const {
        return emergency_;
    }

    /// For the owner to write to the port and clear.
    std::string& output() {
        return output_;
    }

    void logOutput(Time now);

    void noteHeard(Time when) {
        lastHeard_ = when;
    }

    Time lastHeard() const {
        return lastHeard_;
    }

    Time onlineSince() const {
        return onlineSince_;
    }

    const TrafficLog& traffic() const {
        return traffic_;
    }

    TrafficLog& terminal() {
        return terminal_;
    }

    const TrafficLog& terminal() const {
        return terminal_;
    }

private:
    std::string output_;
    LineSplitter splitter_;
    Channel channel_;
    TrafficLog traffic_;
    TrafficLog terminal_;
    Phase phase_ = Phase::Closed;
    std::string problem_;
    int bareOks_ = 0;
    bool emergency_ = false;
    /// When the printer first ran on after M112, until that has been reported.
    std::optional<Time> disobeyedSince_;
    Time lastHeard_;
    Time onlineSince_;
};

}  // namespace spinneret::serial
