#include "server/fleet/fleet.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "core/runtime/log.h"
#include "server/fleet/matching.h"
#include "server/model/problem.h"

namespace spinneret::fleet {
namespace {

namespace command = serial::command;
using serial::JobOutcome;

JobEvent eventOf(JobOutcome outcome) {
    switch (outcome) {
        case JobOutcome::Done:
        case JobOutcome::Ejected:
            return JobEvent::Finish;
        case JobOutcome::Cancelled:
            return JobEvent::Cancel;
        case JobOutcome::Interrupted:
            return JobEvent::Interrupt;
        case JobOutcome::NotStarted:
            return JobEvent::NotStarted;
        case JobOutcome::Failed:
            break;
    }
    return JobEvent::Fail;
}

bool mayHoldPart(const serial::Status& status) {
    return status.bedInDoubt || status.card;
}

std::vector<analysis::Finding> findingsOf(const Job& job, const Printer* printer) {
    if (printer != nullptr && !isFinished(job.record.state)) {
        if (auto findings = findingsOn(job, *printer)) {
            return std::move(*findings);
        }
    }
    return job.record.analysis ? job.record.analysis->findings : std::vector<analysis::Finding>();
}

std::optional<double> secondsLeftOn(const Job& job, const Printer* printer) {
    const JobRecord& record = job.record;
    if (!record.analysis || isFinished(record.state)) {
        return std::nullopt;
    }
    if (printer == nullptr) {
        return job.progress.secondsLeft(*record.analysis, {motion::HeatCurves{}},
                                        record.cancelledObjects);
    }
    // A job that still waits will find its printer cold.
    const Conditions conditions{printer->record.heat,
                                record.printer ? printer->temperatures : serial::Temperatures{},
                                printer->address.speed};
    return job.progress.secondsLeft(*record.analysis, conditions, record.cancelledObjects);
}

}  // namespace

Fleet::Fleet(EventLoop& loop, store::DataFolder& data, const ServerConfig& config,
             Executor& executor, serial::LinkFactory& links, pipeline::Pipeline& pipeline)
    : jobs_(data, events_),
      printers_(links, data, config, events_),
      preparer_(loop, executor, pipeline, jobs_, printers_, config,
                [this] { scheduler_.dispatch(); }),
      scheduler_(jobs_, printers_, preparer_, events_),
      recoveries_(executor, jobs_, printers_, scheduler_),

      catchingUp_(loop, [this] { catchUp(); }) {
    for (const auto& [id, job] : jobs_.unfinished()) {
        if (job.record.printer) {
            printers_.get(*job.record.printer).job = id;
        }
    }
    printers_.start(
        [this](Printer& printer) { return firstCommandFor(printer); },
        [this](Printer& printer, const serial::Event& event) { handle(printer, event); });
    // One search of the cache serves all the jobs that are deleted before it starts.
    const auto isSearchDue = std::make_shared<std::atomic<bool>>(false);
    events_.subscribe([&executor, &pipeline, isSearchDue](const Change& change) {
        if (change.kind == Change::Kind::JobRemoved && !isSearchDue->exchange(true)) {
            executor.run(WorkPriority::Reading, [&pipeline, isSearchDue] {
                *isSearchDue = false;
                pipeline.forgetUnused();
            });
        }
    });
    preparer_.resumeAll();
    scheduler_.dispatch();
    catchUp();
}

/// Does what a full disk, a failing database or a lack of descriptors has put off.
void Fleet::catchUp() {
    constexpr std::chrono::seconds kInterval{2};
    catchingUp_.fireBy(Clock::now() + kInterval);
    try {
        jobs_.saveBacklog();
    } catch (const std::exception&) {
        // The first failure has been logged.
        return;
    }
    scheduler_.retry();
}

Task<> Fleet::stop() {
    scheduler_.startNoMore();
    for (const auto& [id, printer] : printers_.all()) {
        if (runningOn(printer) != nullptr && !printer.isVirtual()) {
            log::warn(
                fmt::format("{} is left hot. Its print goes on if Spinneret is back within {:g} s.",
                            printer.name(), printer.record.settings.timeouts.resumeWithin));
        }
    }
    return printers_.stop();
}

serial::PrinterState Fleet::stateOf(const Printer& printer) {
    const bool aboutToPrint =
        printer.status.state == serial::PrinterState::Idle && runningOn(printer) != nullptr;
    return aboutToPrint ? serial::PrinterState::Printing : printer.status.state;
}

Fleet::JobEstimate Fleet::estimateOf(const Job& job) const {
    Wait wait = explainWait(job, printers_.all());
    const Printer* printer = printerFor(job, wait);
    return {std::move(wait), findingsOf(job, printer), secondsLeftOn(job, printer)};
}

std::optional<double> Fleet::secondsLeft(const Job& job) const {
    return secondsLeftOn(job, printerFor(job, explainWait(job, printers_.all())));
}

Task<> Fleet::pause(JobId id) {
    return changeRunning(id, JobState::Paused, command::Pause{});
}

Task<> Fleet::resume(JobId id) {
    if (const Job* job = jobs_.findUnfinished(id); job != nullptr && isRunning(job->record.state)) {
        PrinterRegistry::requireAnswerable(printers_.get(job->record.printer.value_or(0)));
    }
    return changeRunning(id, JobState::Printing, command::Resume{});
}

Task<> Fleet::cancel(JobId id) {
    Job& job = jobs_.require(id, "cancelled", [](JobState state) { return !isFinished(state); });
    const std::optional<PrinterId> printerId = job.record.printer;
    if (!printerId) {
        jobs_.save(job, job.after(JobEvent::Cancel));
        scheduler_.dispatch();
        return {};
    }
    // A print must stop even if the disk has failed.
    jobs_.saveOrDefer(job, job.after(JobEvent::Cancel));
    Printer& printer = printers_.get(*printerId);
    Task<> cancelled = printers_.send(printer, command::Cancel{});
    release(printer);
    return cancelled;
}

void Fleet::cancelObject(JobId id, std::size_t object) {
    Job& job = jobs_.require(id, "changed", [](JobState state) {
        return !isFinished(state) && state != JobState::Preparing;
    });
    JobRecord record = job.record;
    const std::size_t count = record.analysis ? record.analysis->objects.size() : 0;
    if (count == 0) {
        throw Problem(HttpStatus::Conflict,
                      "This job's objects are not labelled. Turn on object labels in the slicer.");
    }
    if (object < 1 || object > count) {
        throw InputError(fmt::format("object must be from 1 to {}.", count));
    }
    record.cancelledObjects.insert(record.analysis->objects[object - 1].key);
    // Stored first, so that a restart cannot bring the object back in mid-air.
    jobs_.save(job, record);
    if (record.printer) {
        printers_.send(printers_.get(*record.printer),
                       command::CancelObjects{id, cancelledObjectsOf(record)});
    }
}

void Fleet::overrideFindings(JobId id) {
    Job& job = jobs_.require(id, "overridden", isWaiting);
    JobRecord record = job.record;
    record.overridden.given = true;
    // Another printer may have other errors, which nobody has seen.
    for (const analysis::Finding& finding : estimateOf(job).findings) {
        if (finding.level == analysis::Level::Error && record.state == JobState::Queued) {
            record.overridden.errors.insert(finding.message);
        }
    }
    jobs_.save(job, record);
    scheduler_.dispatch();
}

void Fleet::updateQueuePosition(JobId id, const QueuePosition& queuePosition,
                                std::optional<PrinterId> printer) {
    Job& job = jobs_.require(id, "changed", isWaiting);
    JobRecord record = job.record;
    record.queuePosition = queuePosition;
    record.boundPrinter = printer ? std::optional(printers_.get(*printer).record.id) : std::nullopt;
    jobs_.save(job, record);
    scheduler_.dispatch();
}

bool Fleet::startAtOnce(JobId id) {
    Printer& printer =
        printers_.get(jobs_.require(id, "started", isWaiting).record.boundPrinter.value_or(0));
    if (!printer.isReady() || printer.reservedJob ||
        (printer.record.settings.demandsClearBed && !printer.record.bedClear)) {
        return false;
    }
    printer.reservedJob = id;
    events_.publish(Change::Kind::Printer, printer.record.id);
    scheduler_.dispatch();
    return true;
}

void Fleet::confirmBedClear(PrinterId id) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "have a clear bed");
    if (printer.job) {
        cancel(*printer.job);
    }
    PrinterRecord record = printer.record;
    record.bedClear = true;
    printers_.save(printer, record);
    printers_.send(printer, command::ConfirmBedClear{});
    scheduler_.dispatch();
}

std::optional<serial::Command> Fleet::firstCommandFor(Printer& printer) {
    Job* job = jobOn(printer);
    if (job != nullptr && isRunning(job->record.state)) {
        try {
            const auto file = std::make_shared<FileSource>(jobs_.gcodeOf(job->record));
            return command::TakeOverJob{job->record.id, file, cancelledObjectsOf(job->record)};
        } catch (const std::system_error& error) {
            handleEnd(printer, *job, {job->record.id, JobOutcome::Interrupted, error.what()});
        }
    }
    if (job != nullptr) {
        return command::HoldPart{};
    }
    if (printer.record.needsCooling) {
        return command::CoolDown{};
    }
    return std::nullopt;
}

void Fleet::handle(Printer& printer, const serial::Event& event) {
    Job* job = jobOn(printer);
    const auto* progress = std::get_if<serial::JobProgress>(&event);
    const auto* pause = std::get_if<serial::JobPaused>(&event);
    const auto* end = std::get_if<serial::JobEnded>(&event);
    if (progress != nullptr && progress->job == printer.job) {
        handleProgress(printer, *job, *progress);
    } else if (pause != nullptr && pause->job == printer.job) {
        jobs_.saveOrDefer(*job, job->after(pause->paused ? JobEvent::Pause : JobEvent::Resume));
    } else if (end != nullptr && end->job == printer.job) {
        handleEnd(printer, *job, *end);
    } else if (std::holds_alternative<serial::Status>(event)) {
        handleStatus(printer);
    } else if (std::holds_alternative<serial::Cooled>(event) && printer.record.needsCooling &&
               job == nullptr) {
        PrinterRecord cooled = printer.record;
        cooled.needsCooling = false;
        printers_.save(printer, cooled);
    }
}

void Fleet::handleStatus(Printer& printer) {
    if (mayHoldPart(printer.status)) {
        // A job that does not start after all must not give the bed back as clear.
        if (Job* job = jobOn(printer)) {
            job->record.startedUncleared = true;
        }
        // The queue must know even if the disk has failed.
        if (std::exchange(printer.record.bedClear, false)) {
            printers_.save(printer, printer.record);
        }
    }
    scheduler_.dispatch();
}

void Fleet::handleProgress(Printer& printer, Job& job, const serial::JobProgress& progress) {
    if (!job.record.analysis) {
        return;
    }
    job.progress.take(progress, *job.record.analysis, printer.address.speed);
    job.record.progress = job.progress.fraction();
    events_.publish(Change::Kind::Job, progress.job);
    const auto readout =
        job.progress.takeReadout(*job.record.analysis, secondsLeft(job).value_or(0));
    if (readout && printer.record.settings.showProgress) {
        printers_.send(printer, command::ShowProgress{progress.job, *readout});
    }
}

void Fleet::handleEnd(Printer& printer, Job& job, const serial::JobEnded& end) {
    JobRecord record = job.after(eventOf(end.outcome));
    record.error = end.reason;
    if (record.state == JobState::Queued && record.stoppedLine) {
        // It was a recovery that did not start, so the part is still on the bed.
        record = job.after(JobEvent::Interrupt);
        record.error = "The recovery did not start.";
        printers_.send(printer, command::HoldPart{});
    } else if (record.state == JobState::Queued) {
        record.printer.reset();
        record.printerName.clear();
        record.startedAt.reset();
    } else if (record.state == JobState::Interrupted) {
        record.stoppedLine = static_cast<std::int64_t>(end.line);
        record.stoppedZ = end.z;
    } else if (record.state == JobState::Done) {
        record.progress = 1;
    }
    jobs_.saveOrDefer(job, record);
    if (record.state != JobState::Interrupted) {
        release(printer);
    }
    if (record.state == JobState::Done || record.state == JobState::Queued) {
        PrinterRecord after = printer.record;
        after.needsCooling = false;
        const bool leftEmpty = end.outcome == JobOutcome::Ejected ||
                               (end.outcome == JobOutcome::NotStarted && !record.startedUncleared);
        after.bedClear = leftEmpty && !mayHoldPart(printer.status);
        printers_.save(printer, after);
        scheduler_.dispatch();
    }
}

/// The link decides whether a job is paused, because the firmware can pause it too.
Task<> Fleet::changeRunning(JobId id, JobState to, serial::Command command) {
    const Job& job = jobs_.require(id, to == JobState::Paused ? "paused" : "resumed", isRunning);
    if (job.record.state == to) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("Job {} is {} already.", id, kJobStateNames(to)));
    }
    return printers_.send(printers_.get(job.record.printer.value_or(0)), std::move(command));
}

void Fleet::release(Printer& printer) {
    printer.job.reset();
    events_.publish(Change::Kind::Printer, printer.record.id);
    scheduler_.dispatch();
}

/// The one that has the job, or that it waits for.
const Printer* Fleet::printerFor(const Job& job, const Wait& wait) const {
    const auto found = printers_.all().find(job.record.printer.value_or(wait.printer.value_or(0)));
    return found == printers_.all().end() ? nullptr : &found->second;
}

Job* Fleet::jobOn(const Printer& printer) {
    return printer.job ? jobs_.findUnfinished(*printer.job) : nullptr;
}

const Job* Fleet::runningOn(const Printer& printer) {
    const Job* job = jobOn(printer);
    return job != nullptr && isRunning(job->record.state) ? job : nullptr;
}

void Fleet::requireNotRunning(const Printer& printer, std::string_view action) {
    // What looks like a paused card print may be the count that an old one has left.
    if (printer.status.state == serial::PrinterState::Printing) {
        PrinterRegistry::requireNoCardPrint(printer, action);
    }
    if (const Job* job = runningOn(printer)) {
        throw Problem(
            HttpStatus::Conflict,
            fmt::format("{} cannot {} while the job {} is {}. Let it finish, or cancel it.",
                        printer.name(), action, job->record.name,
                        kJobStateNames(job->record.state)));
    }
}

}  // namespace spinneret::fleet
