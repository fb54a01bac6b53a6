#pragma once

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "server/fleet/job_registry.h"
#include "server/fleet/preparer.h"
#include "server/fleet/printer_registry.h"

namespace spinneret::fleet {

/// As a printer wants to be told of them.
serial::CancelledObjects cancelledObjectsOf(const JobRecord& job);

/// The queue: it starts waiting jobs on printers that can take them. Use it only on the main loop.
class Scheduler {
public:
    Scheduler(JobRegistry& jobs, PrinterRegistry& printers, Preparer& preparer,
              const EventBus& events)
        : jobs_(jobs), printers_(printers), preparer_(preparer), events_(events) {}

    /// Call after anything that may let a job start, or that changes why it waits.
    void dispatch();

    /// Tries again, if a shortage on this machine has kept a job from starting.
    void retry() {
        if (std::exchange(delayed_, false)) {
            dispatch();
        }
    }

    /// For the daemon's stop.
    void startNoMore() {
        stopped_ = true;
    }

    /// Stores that `job` is printing on `printer`, and only then hands it to the printer.
    void start(Job& job, Printer& printer, const std::optional<serial::Recovery>& recovery = {});

private:
    /// No job up to a revision suited a printer, while the printers were at theirs.
    struct Search {
        std::uint64_t jobs = 0;
        std::uint64_t printers = 0;
    };

    void startReservedJob(Printer& printer);
    void serveQueue(const Printer& printer, bool allVirtual, std::set<JobId>& taken);
    void announceWaits();
    bool offer(Job& job, const Printer& printer);

    JobRegistry& jobs_;
    PrinterRegistry& printers_;
    Preparer& preparer_;
    const EventBus& events_;
    std::map<PrinterId, Search> fruitless_;
    bool delayed_ = false;
    bool stopped_ = false;
};

}  // namespace spinneret::fleet
