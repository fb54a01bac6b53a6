#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/machine.h"
#include "core/gcode/interpreter.h"
#include "serial/clock.h"
#include "serial/driver/events.h"
#include "serial/driver/job_feed.h"
#include "serial/driver/scripts.h"
#include "serial/protocol/channel.h"
#include "serial/protocol/firmware.h"
#include "serial/protocol/framing.h"

namespace spinneret::serial {

/// Runs one printer: greets it, follows its temperatures, and takes jobs through it.
///
/// No I/O. After any call, the owner calls advance(), writes output() to the port, hands on
/// events(), and clears both. It calls advance() again by deadline() at the latest.
class Driver {
public:
    /// `seed` must differ from run to run.
    Driver(const MachineLimits& machine, std::uint32_t seed)
        : machine_(machine), channel_(output_, seed) {}

    // The channel holds a reference to output_.
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;
    ~Driver() = default;

    void portOpened(Time now);
    /// The port has closed or would not open. `problem` is empty if a person closed it.
    void portClosed(const std::string& problem);
    void receive(std::string_view bytes, Time now);

    void setMachine(const MachineLimits& machine) {
        machine_ = machine;
    }

    void startJob(std::int64_t id, std::shared_ptr<ByteSource> source);
    void pause();
    void resume();
    /// Ends the job, if there is one, with the heaters off and the nozzle away from the part.
    void stopJob(JobOutcome outcome, const std::string& reason, Time now);
    /// Turns heaters and fan off: now, or as soon as the printer can be reached.
    void coolDown(Time now);
    /// Commands as gcode::cleanLine() leaves them. They go ahead of the job's next line.
    void sendCommands(const Script& commands);
    void emergencyStop();

    void advance(Time now);
    Time deadline() const;

    /// Whether nothing but the job's own lines is left to send.
    bool settled() const;

    PrinterState state() const;

    std::string& output() {
        return output_;
    }

    std::vector<Event>& events() {
        return events_;
    }

private:
    enum class Link { Closed, Greeting, Identifying, Online, Halted };

    /// What follows once the firmware has confirmed everything up to that point.
    enum class Checkpoint { Identified, JobFinished, Cooled };

    using Step = std::variant<std::string, Checkpoint>;

    struct Job {
        JobFeed feed;
        bool allSent = false;
        /// While paused: the state to come back to.
        std::optional<gcode::MachineState> pausedAt;
        double secondsSent = 0;
        Time nextProgress;
    };

    void greet(Time now);
    void handleReply(const Reply& reply, Time now);
    void handleFault(const ChannelFault& fault, Time now);
    void watchSilence(Time now);
    Time silenceDeadline() const;
    Time pollDeadline() const;
    void sendNext(Time now);
    void sendJobLine(Job& job, Time now);
    double transmit(std::string& command, Time now);
    void reach(Checkpoint checkpoint, Time now);
    void endJob(JobOutcome outcome, const std::string& reason);
    void loseContact(JobOutcome outcome, const std::string& reason);
    void halt(const std::string& cause);
    void enqueue(const Script& script);
    gcode::MachineState stateAfterQueue() const;

    MachineLimits machine_;
    std::string output_;
    std::vector<Event> events_;
    LineSplitter splitter_;
    Channel channel_;
    Firmware firmware_;
    Temperatures temperatures_;
    /// Follows every command sent, the job's and ours.
    gcode::Interpreter interpreter_;

    Link link_ = Link::Closed;
    std::string problem_;
    Status published_;
    std::deque<Step> queue_;
    std::optional<Checkpoint> confirming_;
    std::optional<Job> job_;
    std::string jobCommand_;

    bool coolingOwed_ = false;
    bool emergency_ = false;
    /// The command on its way blocks until a heater or a person is ready.
    bool awaitsHeat_ = false;
    bool awaitsPerson_ = false;
    /// How long the command on its way may rightly keep the firmware quiet.
    Duration quietAllowance_{};
    Time breakWaitAt_ = kNever;
    Time lastHeard_;
    Time lastTemperatures_;
};

}  // namespace spinneret::serial
