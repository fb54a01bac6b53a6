#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/runtime/clock.h"
#include "serial/protocol/marker.h"

namespace spinneret::serial {

/// Finds out where the firmware stands, whenever counting `ok`s can no longer tell.
///
/// It sends an unnumbered marker and waits for its answer, after which the firmware's queue is
/// empty. Then it sends `N-9`, which no firmware can accept, and reads from the refusal which line
/// is wanted next. Neither step runs a command twice or changes the count.
class Resync {
public:
    enum class Goal {
        /// On a port just opened: only wait until the firmware answers.
        Handshake,
        /// Also ask for the next line number.
        FindCount,
        /// The same on a port just opened, after a crash or a pulled cable.
        Rejoin,
    };

    /// Writes to `out`. `owedOks` is how many answers may still come for lines sent earlier.
    /// With `erases`, backspaces first remove a half line that a dead host may have left.
    Resync(Goal goal, int owedOks, Marker& marker, std::string& out, bool erases);

    /// Sends the first marker now or, where a long wait may be running, once that has ended. Each
    /// marker would hold a queue slot until then.
    void begin(bool waitMayBeRunning, Time now);

    /// The firmware is at work in silence, so no further marker may take a slot in its queue.
    void expectSilence(Time now);

    void receive(const Reply& reply, Time now);
    void tick(Time now);

    /// From `when` on, markers are repeated although they may fill the firmware's queue.
    void insistFrom(Time when) {
        insistFrom_ = when;
    }

    Time deadline() const;

    bool finished() const {
        return step_ == Step::Finished;
    }

    /// The line that the firmware last asked for. Absent if it would not say.
    std::optional<std::int64_t> nextLine() const {
        return agreed_ ? claimed_ : requested_;
    }

    /// Whether nextLine() is beyond doubt.
    bool isCertain() const {
        return agreed_;
    }

private:
    enum class Step { Listen, AwaitMarker, AwaitMarkerOk, AwaitRefusal, AwaitRefusalOk, Finished };

    void sendMarker(Time now);
    void receiveBeforeMarker(const Reply& reply, Time now);
    void afterMarker(Time now);
    void afterRefusal(Time now);
    void claim(std::int64_t nextLine);

    Goal goal_;
    Marker& marker_;
    std::string& out_;
    Step step_ = Step::AwaitMarker;
    Time deadline_ = kNever;
    Time insistFrom_ = kNever;
    Time markerSentAt_;
    int owedOks_;
    /// Markers sent since the firmware last finished a command. Each may hold a queue slot.
    int stackedMarkers_ = 0;
    /// The port was just opened, and nothing shows yet that a firmware is behind it.
    bool unheard_;
    bool erased_;
    int swallowedMarkers_ = 0;
    int probes_ = 0;
    /// A reply can be damaged too, so a number counts only once it has been given twice.
    std::optional<std::int64_t> claimed_;
    bool agreed_ = false;
    std::optional<std::int64_t> requested_;
};

}  // namespace spinneret::serial
