#include "server/fleet/dispatcher.h"

#include <algorithm>
#include <set>

#include "server/fleet/matching.h"
#include "server/support/problem.h"
#include "server/support/wall_clock.h"

namespace spinneret::fleet {

using store::JobRecord;
using store::JobState;

serial::CancelledObjects cancelledObjectsOf(const JobRecord& job) {
    serial::CancelledObjects cancelled;
    if (job.analysis) {
        for (const gcode::JobObject& object : job.analysis->objects) {
            if (job.cancelledObjects.contains(object.key)) {
                cancelled[object.key] = object.lastLine;
            }
        }
    }
    return cancelled;
}

void Dispatcher::dispatch() {
    if (stopped_) {
        return;
    }
    std::set<const Printer*> taken;
    auto& queue = jobs_.unfinished();
    // A job that fails to start leaves the map, so the place in it moves on first.
    for (auto next = queue.begin(); next != queue.end();) {
        Job& job = (next++)->second;
        if (!isWaiting(job.record.state)) {
            continue;
        }
        const auto candidates = candidatesFor(job.record.boundPrinter, printers_.all());
        const auto chosen = std::ranges::find_if(candidates, [&](const Printer* printer) {
            return printer->isFree() && !taken.contains(printer) && !findObstacle(job, *printer);
        });
        if (chosen != candidates.end()) {
            if (offer(job, **chosen)) {
                taken.insert(*chosen);
            }
        } else if (job.record.state == JobState::Queued) {
            const Wait wait = explainWait(job, candidates);
            if (std::exchange(job.wait, wait) != wait) {
                news_.publish(Change::Kind::Job, job.record.id);
            }
        }
    }
}

/// Returns whether the job holds the printer. One that is being prepared keeps its turn.
bool Dispatcher::offer(Job& job, const Printer& printer) {
    if (job.record.state == JobState::Preparing) {
        return true;
    }
    try {
        if (targetFor(job.record.recipe, printer) != job.target()) {
            preparer_.remake(job, printer);
        } else {
            start(job, printers_.get(printer.record.id));
        }
        return true;
    } catch (const std::exception& error) {
        JobRecord record = job.withState(JobState::Failed);
        record.error = Problem::from(error).what();
        jobs_.saveFact(job, record);
        return false;
    }
}

void Dispatcher::start(Job& job, Printer& printer,
                       const std::optional<serial::Recovery>& recovery) {
    const auto file = std::make_shared<FileSource>(jobs_.gcodeOf(job.record));

    // In this order, a crash can only leave a clear bed marked as not clear.
    store::PrinterRecord occupied = printer.record;
    occupied.bedClear = false;
    occupied.needsCooling = true;
    printers_.save(printer, occupied);
    JobRecord record = job.withState(JobState::Printing);
    record.printer = printer.record.id;
    record.startedAt = record.startedAt.value_or(unixNow());
    record.error.clear();
    jobs_.save(job, record);

    printer.job = record.id;
    news_.publish(Change::Kind::Printer, printer.record.id);
    printers_.drive(printer,
                    [id = record.id, file, recovery, cancelled = cancelledObjectsOf(record)](
                        serial::Driver& driver, serial::Time) {
                        driver.startJob(id, file, recovery);
                        driver.cancelObjects(id, cancelled);
                    });
    preparer_.retimeFor(job, printer);
}

}  // namespace spinneret::fleet
