#include "server/fleet/scheduler.h"

#include <algorithm>
#include <set>
#include <system_error>

#include "core/runtime/wall_clock.h"
#include "server/fleet/matching.h"
#include "server/model/problem.h"

namespace spinneret::fleet {

namespace {

/// Further back, the start of one job would set off an event for each that waits.
constexpr std::size_t kAnnouncedJobs = 100;

/// Such a failure is not the job's, and would take the whole queue with it.
bool isShortage(const std::exception& error) {
    const auto* system = dynamic_cast<const std::system_error*>(&error);
    if (system == nullptr) {
        return dynamic_cast<const store::DatabaseError*>(&error) != nullptr;
    }
    return system->code() == std::errc::no_space_on_device ||
           system->code() == std::errc::too_many_files_open ||
           system->code() == std::errc::too_many_files_open_in_system;
}

}  // namespace

serial::CancelledObjects cancelledObjectsOf(const JobRecord& job) {
    serial::CancelledObjects cancelled;
    if (job.analysis) {
        for (const analysis::JobObject& object : job.analysis->objects) {
            if (job.cancelledObjects.contains(object.key)) {
                cancelled[object.key] = object.lastLine;
            }
        }
    }
    return cancelled;
}

void Scheduler::dispatch() {
    if (stopped_) {
        return;
    }
    const bool allVirtual = areAllVirtual(printers_.all());
    std::set<JobId> taken;
    for (const auto& [id, printer] : printers_.all()) {
        if (printer.reservedJob) {
            startReservedJob(printers_.get(id));
        }
        if (printer.isFree()) {
            serveQueue(printer, allVirtual, taken);
        }
    }
    announceWaits();
}

/// A reservation is good only for now. A job that cannot start at once waits like any other.
void Scheduler::startReservedJob(Printer& printer) {
    Job* job = jobs_.findUnfinished(printer.reservedJob.value_or(0));
    const bool stands = job != nullptr && isWaiting(job->record.state) &&
                        !job->record.queuePosition.held &&
                        job->record.boundPrinter == printer.record.id && printer.isReady() &&
                        !findObstacle(*job, printer);
    if (!stands || !offer(*job, printer) || printer.job || !job->record.error.empty()) {
        printer.reservedJob.reset();
        events_.publish(Change::Kind::Printer, printer.record.id);
    }
}

void Scheduler::serveQueue(const Printer& printer, bool allVirtual, std::set<JobId>& taken) {
    Search& searched = fruitless_[printer.record.id];
    if (searched.printers != printers_.revision()) {
        searched = {0, printers_.revision()};
    }
    const std::uint64_t revision = jobs_.revision();
    bool sawAll = true;
    // A job that fails to start leaves the queue, so the place in it moves on first.
    for (auto next = jobs_.queue().begin();
         searched.jobs < revision && next != jobs_.queue().end();) {
        Job& job = *(next++)->second;
        if (job.revision <= searched.jobs || job.record.queuePosition.held ||
            !isCandidate(job.record, printer, allVirtual)) {
            continue;
        }
        const JobId id = job.record.id;
        sawAll = sawAll && !taken.contains(id);
        if (!taken.contains(id) && !findObstacle(job, printer) && offer(job, printer)) {
            taken.insert(id);
            return;
        }
    }
    searched.jobs = sawAll ? revision : searched.jobs;
}

void Scheduler::announceWaits() {
    const auto& queue = jobs_.queue();
    auto place = queue.begin();
    for (std::size_t count = 0; count < kAnnouncedJobs && place != queue.end(); ++count, ++place) {
        Job& job = *place->second;
        if (const Wait wait = explainWait(job, printers_.all());
            std::exchange(job.wait, wait) != wait) {
            events_.publish(Change::Kind::Job, job.record.id);
        }
    }
}

/// Returns whether the job holds the printer. One that is being prepared keeps its turn.
bool Scheduler::offer(Job& job, const Printer& printer) {
    if (job.record.state == JobState::Preparing) {
        return true;
    }
    try {
        if (!job.isMadeFor(targetFor(job.record.inputs, printer))) {
            preparer_.remake(job, printer);
        } else {
            start(job, printers_.get(printer.record.id));
        }
        return true;
    } catch (const std::exception& error) {
        if (isShortage(error)) {
            jobs_.noteDelay(job, std::string("It cannot start yet: ") + error.what());
            delayed_ = true;
            return true;
        }
        JobRecord record = job.after(JobEvent::Fail);
        record.error = Problem::from(error).what();
        jobs_.saveOrDefer(job, record);
        return false;
    }
}

void Scheduler::start(Job& job, Printer& printer, const std::optional<serial::Recovery>& recovery) {
    const auto file = std::make_shared<FileSource>(jobs_.gcodeOf(job.record));

    const bool uncleared = !recovery && !printer.record.bedClear;

    // In this order, a crash can only leave a clear bed marked as not clear.
    const PrinterRecord before = printer.record;
    PrinterRecord occupied = before;
    occupied.bedClear = false;
    occupied.needsCooling = true;
    printers_.save(printer, occupied);
    JobRecord record = job.after(recovery ? JobEvent::Recover : JobEvent::Start);
    record.printer = printer.record.id;
    record.startedAt = record.startedAt.value_or(unixNow());
    record.printerName = printer.name();
    record.startedUncleared = uncleared;
    record.error.clear();
    try {
        jobs_.save(job, record);
    } catch (const std::exception&) {
        printer.record = before;
        throw;
    }

    printer.job = record.id;
    events_.publish(Change::Kind::Printer, printer.record.id);
    printers_.send(
        printer, serial::command::StartJob{record.id, file, cancelledObjectsOf(record), recovery});
    preparer_.retimeFor(job, printer);
}

}  // namespace spinneret::fleet
