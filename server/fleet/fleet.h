#pragma once

#include "server/fleet/jobs.h"
#include "server/fleet/news.h"
#include "server/fleet/preparer.h"
#include "server/fleet/printers.h"

namespace spinneret::fleet {

/// Where jobs meet printers: the queue, and a job's life from `queued` to its end.
///
/// Use it only on the main loop. Refusals are thrown as Problem or InputError. A `then` is called
/// once the printer has taken the action, or after two seconds if it is slow.
class Fleet {
public:
    Fleet(serial::EventLoop& loop, store::DataFolder& data, Workers& quickWorkers);

    /// Starts no more jobs, and leaves every printer with its heaters off.
    void stop(const Callback& then);

    News& news() {
        return news_;
    }

    Printers& printers() {
        return printers_;
    }

    Jobs& jobs() {
        return jobs_;
    }

    Preparer& preparer() {
        return preparer_;
    }

    /// The driver's word, except in the moment before it has heard of a new job.
    serial::PrinterState stateOf(const Printer& printer);

    void pause(JobId id, Callback then);
    void resume(JobId id, Callback then);
    void cancel(JobId id, Callback then);

    /// Lets a queued job start although its plastic seems to lie outside the bed.
    void overrideFindings(JobId id);

    /// A person says that the bed is empty. That gives up an interrupted job.
    void confirmBedClear(PrinterId id);

    Printer& addPrinter(const store::PrinterSettings& settings);
    void updatePrinter(PrinterId id, const store::PrinterSettings& settings);
    void removePrinter(PrinterId id);
    void connect(PrinterId id, Callback then);
    void disconnect(PrinterId id, Callback then);

private:
    void recoverJobs();
    void dispatch();
    bool offer(Job& job, const Printer& printer);
    void start(Job& job, Printer& printer);
    void handle(Printer& printer, const serial::Event& event);
    void handleEnd(Printer& printer, Job& job, const serial::JobEnded& end);
    void changeRunning(JobId id, store::JobState from, store::JobState to, Callback then);
    void release(Printer& printer);
    const Job* runningOn(const Printer& printer);
    void requireNotRunning(const Printer& printer, std::string_view action);
    Job& require(JobId id, std::string_view action, bool (*allowed)(store::JobState));

    News news_;
    Jobs jobs_;
    Printers printers_;
    Preparer preparer_;
    bool stopping_ = false;
};

}  // namespace spinneret::fleet
