#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "serial/session/job_control.h"
#include "serial/session/print_fault_watch.h"
#include "serial/session/watchdog.h"

namespace spinneret::serial {

/// Runs one printer. Each part of a session owns its state, and uses only those declared before
/// it. This class joins them: it greets the printer, and hands them replies, orders and the time.
///
/// No I/O. After any call, the owner calls advance(), writes output() to the port, hands on
/// events(), and clears both. It calls advance() again by deadline() at the latest.
class Driver {
public:
    /// `seed` must differ from run to run. Without a `journal`, a print dies with the process.
    Driver(SessionSettings settings, std::uint32_t seed, std::shared_ptr<Journal> journal);

    // Its parts hold references to each other.
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;
    ~Driver() = default;

    /// Takes up a job that an earlier process was running, from the journal. Call it before the
    /// port opens. If that cannot be done, a JobEnded says why.
    void takeOver(std::int64_t job, std::shared_ptr<SeekableSource> source) {
        jobs_.takeOver(job, std::move(source));
    }

    /// An interrupted job's part is on the bed: nozzle off, and bed and motors kept as they are.
    void holdPart() {
        thermal_.holdPart(true);
    }

    void portOpened(Time now);
    /// The port has closed or would not open. `problem` is empty if a person closed it.
    void portClosed(const std::string& problem);
    void receive(std::string_view bytes, Time now);

    void setSettings(const SessionSettings& settings) {
        settings_ = settings;
    }

    void shiftHeat(HeatOffsets offsets) {
        sequencer_.feed().shiftHeat(std::move(offsets));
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
    void coolDown(Time now) {
        thermal_.coolDown(now);
    }

    /// They go ahead of the job's next line. M108, M410 and M876 also pass a command that blocks.
    void sendCommands(const Script& commands, Time now);
    /// The same for commands of our own, which need known units and must leave the modes alone.
    void sendInKnownModes(const Script& commands, Time now);
    /// Moves the nozzle by `z` mm, unless the status says that the firmware cannot.
    void babystep(double z, Time now);

    void emergencyStop() {
        jobs_.emergencyStop();
    }

    /// A person says that the printer is free, whatever its card and its heaters suggest.
    void confirmBedClear() {
        activity_.dismiss();
    }

    /// The process is about to end. Only a print that can go on without it stays hot.
    void prepareToLeave(Time now);
    /// The port is about to close. If the heaters are still to go off, tells the printer unchecked.
    void sendHeatersOffUnchecked();

    void advance(Time now);
    Time deadline() const;

    /// Whether nothing but the job's own lines is left to send.
    bool settled() const;

    bool hasJob() const {
        return sequencer_.job().has_value();
    }

    /// It prints from its card or tunes a heater, so its heat is not ours to turn off.
    bool worksByItself() const;

    PrinterState state() const {
        return reporter_.state();
    }

    std::string& output() {
        return link_.output();
    }

    std::vector<Event>& events() {
        return reporter_.events();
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
        return link_.traffic();
    }

    /// Only what a person would read: no job lines, `ok`s or temperatures.
    const TrafficLog& terminal() const {
        return link_.terminal();
    }

private:
    void handshake(Time now, bool booted = false);
    void comeBack(Time now);
    void identify();
    void goOnline(Time now);

    void handleReply(const Reply& reply, Time now);
    void handleReplyInHalt(const Reply& reply, Time now);
    void handleMessage(const Reply& reply);
    void handleReading(const TemperatureReport& report, Time now);
    void handleUnknown(const gcode::Command& command, Time now);
    void handleReplyInHandshake(const Reply& reply, Time now);

    void feed(Time now);
    void onReady(Time now);
    void reach(const Step& checkpoint, Time now);
    void transmit(const Sequencer::Next& next, Time now);
    bool hasOrderedHeat() const;
    Poller::Situation situation() const;

    SessionSettings settings_;
    Firmware firmware_;
    Link link_;
    HeatWatch heat_;
    LocalActivity activity_;
    Sequencer sequencer_;
    Streamer streamer_;
    Prompts prompts_;
    Poller poller_;
    Reporter reporter_;
    PrintFaultWatch printFaults_;
    ThermalSupervisor thermal_;
    Recorder recorder_;
    JobControl jobs_;
    Watchdog watchdog_;

    std::optional<Vec3> position_;
    /// The firmware's last message, which is the cause if a halt follows it at once.
    std::string lastMessage_;
};

}  // namespace spinneret::serial
