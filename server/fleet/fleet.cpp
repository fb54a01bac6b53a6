#include "server/fleet/fleet.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "server/fleet/matching.h"
#include "server/fleet/preparation.h"
#include "server/support/problem.h"
#include "server/support/wall_clock.h"

namespace spinneret::fleet {
namespace {

using serial::Driver;
using serial::JobOutcome;
using store::JobRecord;
using store::JobState;

/// Only `done` is 1: the last moves still run after the last line is sent.
constexpr double kAlmostDone = 0.999;

JobRecord withState(const Job& job, JobState state) {
    JobRecord record = job.record;
    record.state = state;
    return record;
}

JobState stateAfter(JobOutcome outcome) {
    switch (outcome) {
        case JobOutcome::Done:
            return JobState::Done;
        case JobOutcome::Cancelled:
            return JobState::Cancelled;
        case JobOutcome::Interrupted:
            return JobState::Interrupted;
        case JobOutcome::NotStarted:
            return JobState::Queued;
        case JobOutcome::Failed:
            break;
    }
    return JobState::Failed;
}

}  // namespace

Fleet::Fleet(serial::EventLoop& loop, store::DataFolder& data, Workers& quickWorkers)
    : jobs_(data, news_),
      printers_(loop, data.database(), news_),
      preparer_(loop, quickWorkers, jobs_, printers_, [this] { dispatch(); }) {
    recoverJobs();
    printers_.start(
        [this](Printer& printer, const serial::Event& event) { handle(printer, event); });
    preparer_.resumeAll();
    dispatch();
}

void Fleet::stop(const Callback& then) {
    stopping_ = true;
    printers_.stop(then);
}

serial::PrinterState Fleet::stateOf(const Printer& printer) {
    const bool aboutToPrint =
        printer.status.state == serial::PrinterState::Idle && runningOn(printer) != nullptr;
    return aboutToPrint ? serial::PrinterState::Printing : printer.status.state;
}

void Fleet::pause(JobId id, Callback then) {
    changeRunning(id, JobState::Printing, JobState::Paused, std::move(then));
}

void Fleet::resume(JobId id, Callback then) {
    changeRunning(id, JobState::Paused, JobState::Printing, std::move(then));
}

void Fleet::cancel(JobId id, Callback then) {
    Job& job = require(id, "cancelled", [](JobState state) { return !isFinished(state); });
    const std::optional<PrinterId> printerId = job.record.printer;
    if (!printerId) {
        jobs_.save(job, withState(job, JobState::Cancelled));
        dispatch();
        then();
        return;
    }
    // A print must stop even if the disk has failed.
    jobs_.saveFact(job, withState(job, JobState::Cancelled));
    Printer& printer = printers_.get(*printerId);
    const auto stop = [](Driver& driver, serial::Time now) {
        driver.stopJob(JobOutcome::Cancelled, "", now);
    };
    printers_.drive(printer, stop, std::move(then));
    release(printer);
}

void Fleet::overrideFindings(JobId id) {
    Job& job = require(id, "overridden", store::isWaiting);
    JobRecord record = job.record;
    record.overridden = true;
    jobs_.save(job, record);
    dispatch();
}

void Fleet::confirmBedClear(PrinterId id) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "have a clear bed");
    if (printer.job) {
        cancel(*printer.job, {});
    }
    store::PrinterRecord record = printer.record;
    record.bedClear = true;
    printers_.save(printer, record);
    dispatch();
}

Printer& Fleet::addPrinter(const store::PrinterSettings& settings) {
    Printer& printer = printers_.add(settings);
    dispatch();
    return printer;
}

void Fleet::updatePrinter(PrinterId id, const store::PrinterSettings& settings) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "be changed");
    printers_.update(printer, settings);
    dispatch();
}

void Fleet::removePrinter(PrinterId id) {
    Printer& printer = printers_.get(id);
    for (const auto& [jobId, job] : jobs_.unfinished()) {
        if (job.record.printer == id || job.record.boundPrinter == id) {
            throw Problem(Status::Conflict,
                          fmt::format("{} still has the job {}. Cancel that first.", printer.name(),
                                      job.record.name));
        }
    }
    printers_.remove(printer);
    dispatch();
}

void Fleet::connect(PrinterId id, Callback then) {
    printers_.connect(printers_.get(id), std::move(then));
    dispatch();
}

void Fleet::disconnect(PrinterId id, Callback then) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "be disconnected");
    printers_.disconnect(printer, std::move(then));
}

void Fleet::recoverJobs() {
    for (auto& [id, job] : jobs_.unfinished()) {
        if (job.record.printer) {
            printers_.get(*job.record.printer).job = id;
        }
        if (isRunning(job.record.state)) {
            JobRecord record = withState(job, JobState::Interrupted);
            record.error = "Spinneret stopped during this print.";
            jobs_.saveFact(job, record);
        }
    }
}

void Fleet::dispatch() {
    if (stopping_) {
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
bool Fleet::offer(Job& job, const Printer& printer) {
    if (job.record.state == JobState::Preparing) {
        return true;
    }
    try {
        if (needsRemaking(job, printer)) {
            preparer_.remake(job, printer.machine());
        } else {
            start(job, printers_.get(printer.record.id));
        }
        return true;
    } catch (const std::exception& error) {
        JobRecord record = withState(job, JobState::Failed);
        record.error = Problem::from(error).what();
        jobs_.saveFact(job, record);
        return false;
    }
}

void Fleet::start(Job& job, Printer& printer) {
    const auto file =
        std::make_shared<FileSource>(gcodePath(jobs_.folderOf(job.record), job.record.recipe));

    // In this order, a crash can only leave a clear bed marked as not clear.
    store::PrinterRecord occupied = printer.record;
    occupied.bedClear = false;
    occupied.needsCooling = true;
    printers_.save(printer, occupied);
    JobRecord record = withState(job, JobState::Printing);
    record.printer = printer.record.id;
    record.startedAt = unixNow();
    jobs_.save(job, record);

    printer.job = record.id;
    news_.publish(Change::Kind::Printer, printer.record.id);
    printers_.drive(printer, [id = record.id, file](Driver& driver, serial::Time) {
        driver.startJob(id, file);
    });
}

void Fleet::handle(Printer& printer, const serial::Event& event) {
    Job* job = printer.job ? jobs_.findUnfinished(*printer.job) : nullptr;
    const auto* progress = std::get_if<serial::JobProgress>(&event);
    const auto* end = std::get_if<serial::JobEnded>(&event);
    if (job != nullptr && progress != nullptr && progress->job == printer.job) {
        const double total = job->record.analysis ? job->record.analysis->seconds : 0;
        job->record.progress = total > 0 ? std::min(progress->seconds / total, kAlmostDone) : 0;
        news_.publish(Change::Kind::Job, progress->job);
    } else if (job != nullptr && end != nullptr && end->job == printer.job) {
        handleEnd(printer, *job, *end);
    } else if (std::holds_alternative<serial::Status>(event)) {
        dispatch();
    } else if (std::holds_alternative<serial::Cooled>(event) && printer.record.needsCooling &&
               runningOn(printer) == nullptr) {
        store::PrinterRecord cooled = printer.record;
        cooled.needsCooling = false;
        printers_.save(printer, cooled);
    }
}

void Fleet::handleEnd(Printer& printer, Job& job, const serial::JobEnded& end) {
    JobRecord record = withState(job, stateAfter(end.outcome));
    record.error = end.reason;
    if (end.outcome == JobOutcome::Done) {
        record.progress = 1;
    } else if (end.outcome == JobOutcome::NotStarted) {
        record.printer.reset();
        record.startedAt.reset();
    }
    jobs_.saveFact(job, record);
    if (end.outcome != JobOutcome::Interrupted) {
        release(printer);
    }
    if (end.outcome == JobOutcome::Done || end.outcome == JobOutcome::NotStarted) {
        store::PrinterRecord after = printer.record;
        after.needsCooling = false;
        after.bedClear = end.outcome == JobOutcome::NotStarted;
        printers_.save(printer, after);
    }
}

void Fleet::changeRunning(JobId id, JobState from, JobState to, Callback then) {
    const bool pausing = to == JobState::Paused;
    Job& job = require(id, pausing ? "paused" : "resumed", store::isRunning);
    if (job.record.state != from) {
        throw Problem(Status::Conflict,
                      fmt::format("Job {} is {} already.", id, store::kJobStateNames(to)));
    }
    jobs_.saveFact(job, withState(job, to));
    const auto change = [pausing](Driver& driver, serial::Time) {
        if (pausing) {
            driver.pause();
        } else {
            driver.resume();
        }
    };
    printers_.drive(printers_.get(job.record.printer.value_or(0)), change, std::move(then));
}

void Fleet::release(Printer& printer) {
    printer.job.reset();
    news_.publish(Change::Kind::Printer, printer.record.id);
    dispatch();
}

const Job* Fleet::runningOn(const Printer& printer) {
    const Job* job = printer.job ? jobs_.findUnfinished(*printer.job) : nullptr;
    return job != nullptr && isRunning(job->record.state) ? job : nullptr;
}

void Fleet::requireNotRunning(const Printer& printer, std::string_view action) {
    if (const Job* job = runningOn(printer)) {
        throw Problem(
            Status::Conflict,
            fmt::format("{} cannot {} while the job {} is {}. Let it finish, or cancel it.",
                        printer.name(), action, job->record.name,
                        store::kJobStateNames(job->record.state)));
    }
}

Job& Fleet::require(JobId id, std::string_view action, bool (*allowed)(JobState)) {
    Job* job = jobs_.findUnfinished(id);
    if (job == nullptr || !allowed(job->record.state)) {
        throw Problem(Status::Conflict,
                      fmt::format("Job {} is {}, so it cannot be {}.", id,
                                  store::kJobStateNames(jobs_.get(id).record.state), action));
    }
    return *job;
}

}  // namespace spinneret::fleet
