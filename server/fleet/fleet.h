#pragma once

#include "server/fleet/event_bus.h"
#include "server/fleet/job_registry.h"
#include "server/fleet/preparer.h"
#include "server/fleet/printer_registry.h"
#include "server/fleet/recovery.h"
#include "server/fleet/scheduler.h"

namespace spinneret::fleet {

/// Where jobs meet printers: a job's life from its start to its end, and all that may be done to
/// a printer only in some of its job's states.
///
/// Use it only on the main loop. Refusals are thrown as Problem or InputError. A Task is done once
/// the printer has taken the action, or after two seconds if it is slow.
class Fleet {
public:
    Fleet(EventLoop& loop, store::DataFolder& data, const ServerConfig& config, Executor& executor,
          serial::LinkFactory& links, pipeline::Pipeline& pipeline);

    /// Starts no more jobs, and lets go of the printers. Running jobs are left for the next start.
    Task<> stop();

    EventBus& events() {
        return events_;
    }

    PrinterRegistry& printers() {
        return printers_;
    }

    JobRegistry& jobs() {
        return jobs_;
    }

    Preparer& preparer() {
        return preparer_;
    }

    Recoveries& recoveries() {
        return recoveries_;
    }

    /// What lies ahead of a job, on the printer that has it or that it waits for.
    struct JobEstimate {
        Wait wait;
        std::vector<analysis::Finding> findings;
        /// With the heating that is still to come. Nothing if the job has no forecast, or has
        /// ended.
        std::optional<double> secondsLeft;
    };

    JobEstimate estimateOf(const Job& job) const;

    /// That part of the estimate alone.
    std::optional<double> secondsLeft(const Job& job) const;

    /// The link's word, except in the moment before it has heard of a new job.
    serial::PrinterState stateOf(const Printer& printer);

    Task<> pause(JobId id);
    Task<> resume(JobId id);
    Task<> cancel(JobId id);

    /// Leaves one object out from now on. `object` counts from 1 in the job's analysis.
    void cancelObject(JobId id, std::size_t object);

    /// Lets a queued job start in spite of the errors that it shows.
    void overrideFindings(JobId id);

    /// Changes where a waiting job stands in the queue, and which printers it is for.
    void updateQueuePosition(JobId id, const QueuePosition& queuePosition,
                             std::optional<PrinterId> printer);

    /// Starts a new job on its own printer once it is prepared, even if nobody has confirmed a
    /// clear bed there. Returns false, and leaves it to the queue, unless the printer is ready now.
    bool startAtOnce(JobId id);

    /// A person says that the bed is empty. That gives up an interrupted job, and ends the
    /// link's doubts about the printer.
    void confirmBedClear(PrinterId id);

    Printer& addPrinter(const PrinterSettings& settings);
    void updatePrinter(PrinterId id, const PrinterSettings& settings);
    void removePrinter(PrinterId id);
    Task<> connect(PrinterId id);
    Task<> detectBaud(PrinterId id);
    Task<> disconnect(PrinterId id);
    Task<> emergencyStop(PrinterId id);

    /// Lines that a person typed. They are sent as they are, whatever the job is doing.
    Task<> sendCommands(PrinterId id, const std::vector<std::string>& lines);

    /// None may move a printer that is printing, or home Z onto a part.
    Task<> control(PrinterId id, const serial::Controls& controls);

    /// Some firmware turns out to lack it only when it is sent, and then the task fails.
    Task<> babystep(PrinterId id, double z);

private:
    void catchUp();
    std::optional<serial::Command> firstCommandFor(Printer& printer);
    void handle(Printer& printer, const serial::Event& event);
    void handleStatus(Printer& printer);
    void handleProgress(Printer& printer, Job& job, const serial::JobProgress& progress);
    void handleEnd(Printer& printer, Job& job, const serial::JobEnded& end);
    Task<> changeRunning(JobId id, JobState to, serial::Command command);
    void noteMoves(const Printer& printer, const serial::Consequences& consequences);
    void release(Printer& printer);
    const Printer* printerFor(const Job& job, const Wait& wait) const;
    Job* jobOn(const Printer& printer);
    const Job* runningOn(const Printer& printer);
    void requireNotRunning(const Printer& printer, std::string_view action);

    EventBus events_;
    JobRegistry jobs_;
    PrinterRegistry printers_;
    Preparer preparer_;
    Scheduler scheduler_;
    Recoveries recoveries_;
    Timer catchingUp_;
};

}  // namespace spinneret::fleet
