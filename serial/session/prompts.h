#pragma once

#include <cstdint>
#include <optional>

#include "serial/session/heat_watch.h"
#include "serial/session/host_prompts.h"
#include "serial/session/streamer.h"

namespace spinneret::serial {

/// Pauses, whoever makes them, and what a person must do to go on. There are three kinds:
///
/// - The host's: the sequencer holds the job, and parks.
/// - A wait: the firmware blocks in a command such as M0 or M600, and takes no other.
/// - A suspension: the firmware has parked by itself and takes commands, until M602.
class Prompts {
public:
    /// It must outlive the process, because the firmware does not say it again.
    struct State {
        /// The pause that the firmware was sent, until it is known to have got past it.
        gcode::Pause sent = gcode::Pause::None;
        /// The firmware has shown that it waits for that one, or has said that it does not know it.
        bool waited = false;
        bool refused = false;
        /// It has said `busy` at some time, and so would in a wait.
        bool saysBusy = false;
        /// The wait is only inferred, from a silence.
        bool silent = false;
        /// M108 has been tried, and the firmware waits on.
        bool breakFailed = false;
        /// In a suspension: M602 is on its way, it has failed before, and a pause is to follow it.
        bool resuming = false;
        bool resumeFailed = false;
        bool pausesAgain = false;
    };

    /// All must outlive it.
    Prompts(const Firmware& firmware, const HeatWatch& heat, Link& link, Sequencer& sequencer,
            const Streamer& streamer)
        : firmware_(firmware),
          heat_(heat),
          link_(link),
          sequencer_(sequencer),
          streamer_(streamer) {}

    const State& state() const {
        return state_;
    }

    const HostPrompts& hostPrompts() const {
        return hostPrompts_;
    }

    void restore(const State& state, HostPrompts::State hostPrompts);

    /// For a printer about which nothing is known any more.
    void forget();
    void beginJob();

    // What happens at the printer.

    void noteSent(const Sequencer::Next& next, Time now);
    void noteUnknown(const gcode::Command& command);
    /// Nothing is in flight any more.
    void noteReady();
    /// The port has opened again. Returns whether the firmware is taken to wait in silence.
    bool noteRejoining();

    /// An earlier release knew no suspension, and stored one as a mere announcement.
    void adoptAnnouncedPause();

    /// Returns whether the firmware asks to cancel the job.
    bool read(const Reply& reply, Time now);

    /// Takes the checkpoints that belong to pauses.
    void reach(const Step& checkpoint, Time now);

    /// Call after each batch of replies, and at deadline().
    void tick(Time now);
    Time deadline() const;

    // What a person or a safeguard asks for.

    void pause();
    /// Pauses before anything that is queued, and says why.
    void pauseFor(std::string_view reason, Sequencer::Nozzle nozzle = Sequencer::Nozzle::Hot);
    void resume(Time now);
    /// `choice` counts from 0 in the question.
    void answer(std::size_t choice, Time now);

    /// Sends a command such as M108 past the one that blocks.
    void sendOutOfBand(std::string_view command);

    /// Tries to end whatever the firmware waits for, until it takes commands again.
    void breakWait(Time now);
    void stopBreaking() {
        breakAt_ = kNever;
    }

    /// Ends an M0, and pauses in its place.
    void replaceStop(Time now);

    /// False too once that has been tried in vain.
    bool canReplaceStop(Time now) const;

    /// The job has ended or been given up, so nobody is to be asked any more.
    void giveUp();

    // How things stand.

    bool isPaused() const;

    /// The firmware holds the job, in a wait or a suspension.
    bool firmwareHolds() const {
        return hostPrompts_.firmwareWaits() || sequencer_.isSuspended();
    }

    /// The firmware waits, and takes no command meanwhile.
    bool isBlocked() const {
        return (hostPrompts_.firmwareWaits() || replacedAt_ != kNever) && !link_.channel().ready();
    }

    /// In an M0, which can be broken off without anything moving.
    bool waitsInStop() const;

    /// The firmware waits for a pin, which is no pause, but takes no commands either.
    bool waitsForPin() const {
        return streamer_.inFlight().blocker == Blocker::Pin;
    }

    /// The wait is the job's own, and ends by itself.
    bool waitsForTime() const {
        return state_.sent == gcode::Pause::TimedStop;
    }

    std::optional<Question> question() const;

private:
    void takeAction(HostPrompts::Action action, Time now);
    void takeResume(bool asks, Time now);
    void readBusy(const Reply& reply, Time now);
    void judgePause(const Step& checkpoint, Time now);
    void judgeResume();
    void suspend();
    void endSuspension();
    void releaseWait(Time now);
    bool needsKnob() const;
    void excuseSilence(Time now);
    Time unannouncedWaitAt() const;

    const Firmware& firmware_;
    const HeatWatch& heat_;
    Link& link_;
    Sequencer& sequencer_;
    const Streamer& streamer_;
    HostPrompts hostPrompts_;
    State state_;
    /// M108 has been sent in this wait to a nozzle that had cooled.
    bool reheated_ = false;
    Time lastBusy_;
    Time pauseSentAt_;
    /// When the firmware last finished a command, waited for heat, or was sent a pause.
    Time quietSince_;
    /// When a person had M108 sent, which should have ended the wait that is on.
    Time releasedAt_ = kNever;
    Time lastRelease_;
    Time replacedAt_ = kNever;
    Time breakAt_ = kNever;
};

}  // namespace spinneret::serial
