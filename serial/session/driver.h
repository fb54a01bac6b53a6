#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "serial/clock.h"
#include "serial/firmware/firmware.h"
#include "serial/protocol/channel.h"
#include "serial/protocol/framing.h"
#include "serial/session/dialogue.h"
#include "serial/session/display.h"
#include "serial/session/events.h"
#include "serial/session/heat_watch.h"
#include "serial/session/sequencer.h"
#include "serial/session/traffic_log.h"

namespace spinneret::serial {

/// Runs one printer. The Sequencer says what to send, the Channel delivers it, and this class
/// decides when, and what to do about all that can go wrong. Its source is in four files:
///
///     driver_link.cpp      the port, replies, and finding a print again
///     driver_sending.cpp   what leaves when
///     driver_orders.cpp    what its owner can ask for
///     driver_safety.cpp    faults, and that nothing stays hot unattended
///
/// No I/O. After any call, the owner calls advance(), writes output() to the port, hands on
/// events(), and clears both. It calls advance() again by deadline() at the latest.
class Driver {
public:
    /// `seed` must differ from run to run. Without a `journal`, a print dies with the process.
    Driver(DriverSettings settings, std::uint32_t seed, std::shared_ptr<Journal> journal);

    // Its parts hold references to its members.
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;
    ~Driver() = default;

    /// Takes up a job that an earlier process was running, from the journal. Call it before the
    /// port opens. If that cannot be done, a JobEnded says why.
    void takeOver(std::int64_t job, std::shared_ptr<SeekableSource> source);

    /// An interrupted job's part is on the bed: nozzle off, and bed and motors kept as they are.
    void holdPart();

    void portOpened(Time now);
    /// The port has closed or would not open. `problem` is empty if a person closed it.
    void portClosed(const std::string& problem);
    void receive(std::string_view bytes, Time now);

    void setSettings(const DriverSettings& settings) {
        settings_ = settings;
    }

    void shiftHeat(HeatOffsets offsets) {
        sequencer_.shiftHeat(std::move(offsets));
    }

    void startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                  const std::optional<Recovery>& recovery = {});
    /// These two do nothing unless `job` is the one that runs.
    void cancelObjects(std::int64_t job, CancelledObjects objects);
    void showProgress(std::int64_t job, const Readout& readout);
    void pause(Time now);
    void resume(Time now);
    /// `choice` counts from 0 in the status's question.
    void answer(std::size_t choice, Time now);
    /// Ends the job or gives up a held part, with the heaters off and the nozzle away from it.
    void cancel(Time now);
    /// Turns heaters and fan off: now, or as soon as the printer can be reached.
    void coolDown(Time now);
    /// They go ahead of the job's next line. M108, M410 and M876 also pass a command that blocks.
    void sendCommands(const Script& commands, Time now);
    /// The same for commands of our own, which need known units and must leave the modes alone.
    void sendInKnownModes(const Script& commands, Time now);
    void emergencyStop();

    /// The process is about to end. Only a print that the next one can take over stays hot.
    void prepareToLeave(Time now);
    /// The port is about to close. If the heaters are still to go off, tells the printer unchecked.
    void sayLastWords();

    void advance(Time now);
    Time deadline() const;

    /// Whether nothing but the job's own lines is left to send.
    bool settled() const;

    bool hasJob() const {
        return sequencer_.job().has_value();
    }

    PrinterState state() const;

    std::string& output() {
        return output_;
    }

    std::vector<Event>& events() {
        return events_;
    }

    struct Health {
        LinkHealth link;
        /// Whether lines may be sent ahead at present.
        bool sendsAhead = false;
        /// As the firmware last reported it.
        std::optional<Vec3> position;
        /// As the commands that have been sent leave it.
        gcode::MachineState commanded;
    };

    Health health(Time now) const;

    /// Every line, as it crossed the port.
    const TrafficLog& traffic() const {
        return traffic_;
    }

    /// Only what a person would read: no job lines, `ok`s or temperatures.
    const TrafficLog& terminal() const {
        return terminal_;
    }

private:
    enum class Link { Closed, Greeting, Identifying, Rejoining, Online, Halted };

    /// The newest line sent, until the channel is ready again.
    struct Pending {
        Blocker blocker = Blocker::Nothing;
        /// A move or a question, which the firmware answers as soon as it has room.
        bool quick = true;
        bool sentAhead = false;
        Time sentAt;
        Duration lasts{};
        bool fromJob = false;
    };

    // driver_link.cpp
    void greet(Time now);
    void handleReply(const Reply& reply, Time now);
    void handleMessage(const Reply& reply);
    void handleRequest(Dialogue::Request request, Time now);
    void handleUnknown(const gcode::Command& command, Time now);
    void publish();

    // driver_sending.cpp
    void feed(Time now);
    void onReady(Time now);
    Time routineDeadline() const;
    void addRoutine(Time now);
    Time displayDeadline() const;
    bool renewsShutdown() const;
    bool asksForLimits() const;
    void noteSettings(const Sequencer::Next& next);
    void reportProgress();
    bool mayFollow(const Sequencer::Next& next) const;
    void transmit(const Sequencer::Next& next, Time now);
    void reach(Step::Kind checkpoint, Time now);
    void sendPast(std::string_view command);
    void breakWait();
    bool asksAboutCard() const;
    void record(Time now);

    // driver_orders.cpp
    void stopJob(JobOutcome outcome, const std::string& reason, Time now);
    void endJob(JobOutcome outcome, const std::string& reason);
    void enqueueHeatersOff();
    bool isPaused() const;
    bool waitsInPlainStop() const;

    // driver_safety.cpp
    void handleFault(const ChannelFault& fault, Time now);
    void handleReading(Time now);
    void watchGap(Time now);
    void watchSilence(Time now);
    void watchUnattended(Time now);
    void watchCooling(Time now);
    void handleWorkInGreeting(const Reply& reply);
    void coolPausedNozzle();
    void coolPausedBed(Time now);
    Time gapDeadline() const;
    Time silenceDeadline() const;
    void interrupt(const std::string& reason);
    void failAndCool(AlarmKind kind, const std::string& reason, Time now);
    void failUnreachable(const std::string& reason);
    void halt(const std::string& cause);
    void raise(AlarmKind kind, const std::string& message);

    DriverSettings settings_;
    std::shared_ptr<Journal> journal_;
    std::string output_;
    std::vector<Event> events_;
    LineSplitter splitter_;
    Channel channel_;
    Sequencer sequencer_;
    Firmware firmware_;
    HeatWatch heat_;
    Dialogue dialogue_;
    Display display_;
    Memory memory_;
    TrafficLog traffic_;
    TrafficLog terminal_;

    Link link_ = Link::Closed;
    std::string problem_;
    Status published_;
    std::optional<bool> publishedPause_;
    Pending pending_;
    /// The checkpoint at the front of the queue, while its marker is on its way.
    std::optional<Step::Kind> confirming_;
    std::optional<Vec3> position_;
    /// The firmware's last message, which is the cause if a halt follows it at once.
    std::string lastMessage_;
    std::string snapshotBytes_;
    std::uint64_t resendsSeen_ = 0;
    int unansweredPolls_ = 0;
    /// The last M220 of the job's own, which its forecast has counted in.
    double jobSpeedFactor_ = 1;

    bool journalOutdated_ = true;
    /// A command has changed the firmware's limits since M503 was asked.
    bool limitsOutdated_ = false;
    bool coolingOwed_ = false;
    bool holdingPart_ = false;
    bool emergency_ = false;
    /// The last job ended in an M0, which can be broken off without anything moving.
    bool endedInPlainStop_ = false;

    Time breakWaitAt_ = kNever;
    Time onlineSince_;
    Time lastWork_;
    /// Since when the printer has been in reach with heaters that should be off.
    Time coolingDueSince_ = kNever;
    Time lastPoll_;
    Time lastCardPoll_;
    Time lastConfirmation_;
    /// Of a move or an M85, either of which restarts the firmware's inactivity timer.
    Time lastActivity_;
    Time nextProgress_;
    Time lastDisplay_;
    Time lastSentAhead_;
};

}  // namespace spinneret::serial
