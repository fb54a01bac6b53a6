#pragma once

#include <optional>
#include <string>

#include "serial/session/reporter.h"

namespace spinneret::serial {

/// Sees that nothing stays hot unattended. It turns heaters off by itself, and leaves what ends a
/// job to its owner.
class ThermalSupervisor {
public:
    /// The printer must be halted, because nothing else turns its heaters off.
    struct Halt {
        /// Why its job is interrupted. Empty if there is none.
        std::string reason;
    };

    /// All must outlive the supervisor.
    ThermalSupervisor(const SessionSettings& settings, const Firmware& firmware,
                      const HeatWatch& heat, LocalActivity& activity, const Link& link,
                      Sequencer& sequencer, Prompts& prompts, Reporter& reporter)
        : settings_(settings),
          firmware_(firmware),
          heat_(heat),
          activity_(activity),
          link_(link),
          sequencer_(sequencer),
          prompts_(prompts),
          reporter_(reporter) {}

    /// A job runs, or a person has just done something.
    void attend(Time now);

    /// Turns heaters, fans and a laser off: now, or as soon as the printer can be reached.
    void coolDown(Time now);

    /// The same for a printer that has just been lost or halted.
    void oweCooling() {
        cooling_ = Cooling::Owed;
    }

    /// The firmware has confirmed it.
    void noteCooled();

    bool isCooling() const {
        return cooling_ != Cooling::No;
    }

    /// Queues the commands alone, with no confirmation.
    void enqueueHeatersOff();

    /// An interrupted job's part is on the bed: nozzle off, and bed and motors kept as they are.
    void holdPart(bool hold) {
        holdingPart_ = hold;
    }

    bool isHoldingPart() const {
        return holdingPart_;
    }

    /// The printer has been greeted, and gets what it is owed.
    void noteOnline(Time now);

    /// While it is being greeted, a printer shows that a wait keeps it from answering.
    void noteWorkInHandshake(Time now) {
        lastWorkInHandshake_ = now;
    }

    /// If the queue waits for a heater, ends that once the firmware's own wait would be short.
    /// Returns whether it has.
    bool endsPreheat(Time now);

    std::optional<Halt> watch(Time now);

private:
    enum class Cooling { No, Owed, Sent };
    enum class Attendance { Attended, Idle, Paused, Blocked };

    /// For how long something has been on with nobody there.
    struct Timer {
        /// Whether it has been `running` for `seconds`.
        bool isDue(bool running, double seconds, Time now);
        /// The same, and then it starts again.
        bool expires(bool running, double seconds, Time now);

        Time since = kNever;
    };

    struct Preheat {
        Time progressAt;
        double gap = 0;
    };

    Attendance attendance(Time now) const;
    void sendWhatIsOwed(Time now);
    void watchIdle(Time now);
    void watchPause(Time now);
    std::optional<Halt> watchBlocked(Time now);
    std::optional<Halt> watchCooling(Time now);
    void coolPausedNozzle();
    void enqueueNozzlesOff();
    void raiseBedOff();

    const SessionSettings& settings_;
    const Firmware& firmware_;
    const HeatWatch& heat_;
    LocalActivity& activity_;
    const Link& link_;
    Sequencer& sequencer_;
    Prompts& prompts_;
    Reporter& reporter_;
    Cooling cooling_ = Cooling::No;
    bool holdingPart_ = false;
    /// The printer has been greeted, and not yet been told to hold the part.
    bool holdOwed_ = false;
    bool toldStillHot_ = false;
    Timer nozzleTimer_;
    Timer bedTimer_;
    /// Runs while the printer is in reach, with heaters on that should be off.
    Timer coolingTimer_;
    Time lastWorkInHandshake_;
    std::optional<Preheat> preheat_;
};

}  // namespace spinneret::serial
