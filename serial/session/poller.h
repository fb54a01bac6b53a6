#pragma once

#include <array>

#include "serial/firmware/display.h"
#include "serial/session/local_activity.h"
#include "serial/session/streamer.h"

namespace spinneret::serial {

/// The routine between a job's lines: questions about heat, the card and limits, the renewal of
/// the inactivity shutdown, markers, and progress on the display.
class Poller {
public:
    /// What the routine depends on, at the moment of a call.
    struct Situation {
        /// A job runs, or an interrupted one's part is held.
        bool partOnBed = false;
        bool streaming = false;
        bool cooling = false;
    };

    /// All must outlive the poller.
    Poller(const Firmware& firmware, const HeatWatch& heat, LocalActivity& activity,
           Sequencer& sequencer, Streamer& streamer)
        : firmware_(firmware),
          heat_(heat),
          activity_(activity),
          sequencer_(sequencer),
          streamer_(streamer) {}

    /// When poll() next has something to do.
    Time deadline(const Situation& situation) const;

    /// Sends or queues the one piece of routine that is due. Nothing may be in flight.
    void poll(const Situation& situation, Time now);

    void noteSent(const Sequencer::Next& next, Time now);

    void noteReading() {
        unansweredPolls_ = 0;
    }

    /// Whether temperatures have been asked for often enough to say that none come.
    bool hasAskedInVain() const;

    /// Whether what comes now answers a question that no person has asked.
    bool isRoutineAnswer(std::string_view newestCommand) const;

    /// The firmware's limits may have changed unseen.
    void outdateLimits() {
        limitsOutdated_ = true;
    }

    void showProgress(const Readout& readout) {
        display_.show(readout);
    }

    void showEnd(bool done);

    /// For a printer about which nothing is known any more.
    void forget();

private:
    enum class Task {
        Shutdown,
        SafetyTimer,
        Presence,
        Confirmation,
        Card,
        Display,
        Limits,
        Temperatures
    };

    /// The most urgent first.
    static constexpr std::array kTasks{Task::Shutdown,     Task::SafetyTimer, Task::Presence,
                                       Task::Confirmation, Task::Card,        Task::Display,
                                       Task::Limits,       Task::Temperatures};

    Time dueAt(Task task, const Situation& situation) const;
    Time cardDueAt() const;

    const Firmware& firmware_;
    const HeatWatch& heat_;
    LocalActivity& activity_;
    Sequencer& sequencer_;
    Streamer& streamer_;
    Display display_;
    int unansweredPolls_ = 0;
    /// A command has changed the firmware's limits since M503 was asked.
    bool limitsOutdated_ = false;
    Time lastPoll_;
    Time lastCardPoll_;
    Time lastConfirmation_;
    Time lastPresence_;
    Time lastDisplay_;
    /// Of a move, or of a command that restarts the firmware's timer in its place.
    Time lastActivity_;
};

}  // namespace spinneret::serial
