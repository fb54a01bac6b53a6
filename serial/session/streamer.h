#pragma once

#include <array>

#include "serial/session/link.h"
#include "serial/session/sequencer.h"

namespace spinneret::serial {

/// Hands the sequencer's commands to the channel: one at a time, or ahead where that is safe. It
/// knows what is in flight, and how long that may take.
class Streamer {
public:
    /// The newest line sent, until the channel is ready again.
    struct InFlight {
        Blocker blocker = Blocker::Nothing;
        /// A move or a question, which the firmware answers as soon as it has room.
        bool quick = true;
        bool sentAhead = false;
        Time sentAt;
        Duration lasts{};
        bool fromJob = false;
        bool setsHeat = false;
        bool extrudes = false;
        /// It pushes filament, whether or not the head moves.
        bool feeds = false;
    };

    /// What it has learned of the wire. It is stored.
    struct Caution {
        /// A line had to be resent, so lines go one at a time until a whole job has passed clean.
        bool cautious = false;
        bool resentInJob = false;
    };

    /// All must outlive the streamer.
    Streamer(const SessionSettings& settings, const Firmware& firmware, Link& link,
             Sequencer& sequencer)
        : settings_(settings), firmware_(firmware), link_(link), sequencer_(sequencer) {}

    const InFlight& inFlight() const {
        return inFlight_;
    }

    /// Nothing is in flight any more, or nothing is known of it.
    void land() {
        inFlight_ = {};
    }

    /// After a restore, takes the channel's newest line to be in flight.
    void assumeNewestInFlight();

    const Caution& caution() const {
        return caution_;
    }

    void restore(const Caution& caution) {
        caution_ = caution;
    }

    /// Returns whether a line has been resent since the last call.
    bool noteResends();
    void noteJobStarted();
    void noteJobFinished();

    bool sendsAhead() const {
        return settings_.sending == Sending::Auto && !caution_.cautious;
    }

    Time lastSentAhead() const {
        return lastSentAhead_;
    }

    /// Whether the line in flight leaves room for another.
    bool hasRoomAhead() const;

    /// What may leave now, or null. Throws if the job's file cannot be read.
    const Sequencer::Next* peek(bool jobMayGo);

    void send(const Sequencer::Next& next, Time now);

    /// Has the firmware confirm all that it has been sent.
    void confirm(Time now);

    /// When the printer must have said something, or else counts as silent. `slow` gives it the
    /// time of a slow command whatever is in flight.
    Time answerDueBy(bool slow) const;

private:
    static constexpr std::size_t kPlannedMoves = 16;

    bool mayFollow(const Sequencer::Next& next) const;

    const SessionSettings& settings_;
    const Firmware& firmware_;
    Link& link_;
    Sequencer& sequencer_;
    InFlight inFlight_;
    Caution caution_;
    std::uint64_t resendsSeen_ = 0;
    Time lastSentAhead_;
    /// How long each of the newest moves takes, as many as a planner holds.
    std::array<Duration, kPlannedMoves> recentMoves_{};
    std::size_t moves_ = 0;
};

}  // namespace spinneret::serial
