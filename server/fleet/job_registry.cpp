#include "server/fleet/job_registry.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/runtime/log.h"
#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/model/problem.h"
#include "server/pipeline/job_files.h"

namespace spinneret::fleet {
namespace {

constexpr double kNarrowestGap = 1e-6;

void stampIfFinished(JobRecord& record) {
    if (isFinished(record.state)) {
        // The clock may have been set back since.
        record.finishedAt = std::max(unixNow(), record.startedAt.value_or(0));
    }
    // It is most of a record, and of no more use.
    if (isFinished(record.state) && record.analysis) {
        record.analysis->forecast.timeline = {};
    }
}

}  // namespace

JobRegistry::JobRegistry(store::DataFolder& data, const EventBus& events)
    : data_(data), events_(events) {
    for (JobRecord& record : store::loadUnfinishedJobs(data.database())) {
        const JobId id = record.id;
        Job& job = unfinished_.emplace(id, Job{std::move(record)}).first->second;
        job.revision = ++revision_;
        if (isWaiting(job.record.state)) {
            queue_[placeOf(job.record)] = &job;
        }
    }
}

JobRegistry::Place JobRegistry::placeOf(const JobRecord& record) {
    return {-record.queuePosition.priority,
            record.queuePosition.position.value_or(static_cast<double>(record.id)), record.id};
}

QueuePosition JobRegistry::positionBefore(const Job& job, const Job& other) {
    const auto [priority, position, id] = placeOf(other.record);
    const auto found = queue_.find(placeOf(other.record));
    Job* ahead = found == queue_.begin() ? nullptr : std::prev(found)->second;
    const bool rival = ahead != nullptr &&
                       ahead->record.queuePosition.priority == other.record.queuePosition.priority;
    QueuePosition queuePosition = job.record.queuePosition;
    queuePosition.priority = -priority;
    queuePosition.position =
        rival ? (std::get<1>(placeOf(ahead->record)) + position) / 2 : position - 1;
    // After many moves into one gap no number is left in it, and the job ahead makes room.
    if (rival && position - *queuePosition.position < kNarrowestGap) {
        JobRecord moved = ahead->record;
        moved.queuePosition = positionBefore(*ahead, *ahead);
        save(*ahead, moved);
        queuePosition.position = (*moved.queuePosition.position + position) / 2;
    }
    return queuePosition;
}

Job* JobRegistry::findUnfinished(JobId id) {
    const auto found = unfinished_.find(id);
    return found == unfinished_.end() ? nullptr : &found->second;
}

Job& JobRegistry::require(JobId id, std::string_view action, bool (*allowed)(JobState)) {
    Job* job = findUnfinished(id);
    if (job == nullptr || !allowed(job->record.state)) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("Job {} is {}, so it cannot be {}.", id,
                                  kJobStateNames(get(id).record.state), action));
    }
    return *job;
}

Job JobRegistry::get(JobId id) {
    if (const Job* job = findUnfinished(id)) {
        return *job;
    }
    if (const auto unsaved = backlog_.find(id); unsaved != backlog_.end()) {
        return {unsaved->second};
    }
    if (auto record = store::loadJob(data_.database(), id)) {
        return {std::move(*record)};
    }
    throw Problem(HttpStatus::NotFound, fmt::format("There is no job {}.", id));
}

JobRecord JobRegistry::requirePrepared(JobId id) {
    JobRecord job = get(id).record;
    if (!job.analysis || job.state == JobState::Preparing) {
        throw Problem(HttpStatus::Conflict, fmt::format("Job {} has no G-code: its state is {}.",
                                                        id, kJobStateNames(job.state)));
    }
    return job;
}

void JobRegistry::forEach(JobId before, std::int64_t limit,
                          const std::function<void(const Job&)>& visit) {
    std::vector<Job> finished;
    for (JobRecord& record : store::loadFinishedJobs(data_.database(), before, limit)) {
        finished.push_back({std::move(record)});
    }
    for (const auto& [id, record] : backlog_) {
        if (id < before && isFinished(record.state)) {
            finished.push_back({record});
        }
    }
    std::vector<std::reference_wrapper<const Job>> jobs(finished.begin(), finished.end());
    for (const auto& [id, job] : unfinished_) {
        if (id < before) {
            jobs.emplace_back(job);
        }
    }
    std::ranges::sort(jobs, {}, [](const Job& job) { return job.record.id; });
    std::ranges::for_each(jobs, visit);
}

std::vector<JobId> JobRegistry::add(std::vector<JobRecord> records) {
    data_.database().transaction([&] {
        for (JobRecord& record : records) {
            record.createdAt = unixNow();
            store::saveJob(data_.database(), record);
        }
    });
    std::vector<JobId> ids;
    for (JobRecord& record : records) {
        ids.push_back(record.id);
        adopt(unfinished_[ids.back()], std::move(record));
    }
    return ids;
}

void JobRegistry::save(Job& job, JobRecord record) {
    stampIfFinished(record);
    // Or a restart could find two jobs on one printer.
    saveBacklog();
    store::saveJob(data_.database(), record);
    adopt(job, std::move(record));
}

void JobRegistry::saveOrDefer(Job& job, JobRecord record) {
    stampIfFinished(record);
    backlog_[record.id] = record;
    try {
        saveBacklog();
    } catch (const std::exception& error) {
        log::error(fmt::format("Job {} cannot be saved: {}", record.id, error.what()));
    }
    adopt(job, std::move(record));
}

void JobRegistry::saveBacklog() {
    while (!backlog_.empty()) {
        store::saveJob(data_.database(), backlog_.begin()->second);
        backlog_.erase(backlog_.begin());
    }
}

void JobRegistry::noteDelay(Job& job, const std::string& cause) {
    if (std::exchange(job.record.error, cause) != cause) {
        log::error(fmt::format("Job {}: {}", job.record.id, cause));
        events_.publish(Change::Kind::Job, job.record.id);
    }
}

void JobRegistry::remove(JobId id) {
    saveBacklog();
    const Job job = get(id);
    if (findUnfinished(id) != nullptr) {
        throw Problem(HttpStatus::Conflict, fmt::format("Job {} is {}. Cancel it first.", id,
                                                        kJobStateNames(job.record.state)));
    }
    store::deleteJob(data_.database(), id);
    std::error_code ignored;
    std::filesystem::remove_all(folderOf(job.record), ignored);
    data_.contents().release(data_.database(), job.record.content);
    events_.publish(Change::Kind::JobRemoved, id);
}

std::filesystem::path JobRegistry::gcodeOf(const JobRecord& record) const {
    return pipeline::gcodePath(folderOf(record), record.inputs);
}

void JobRegistry::adopt(Job& job, JobRecord record) {
    const JobState before = job.record.state;
    if (record.state != before || job.record.id == 0) {
        log::info(text::trim(fmt::format("Job {} {} is {}. {}", record.id, text::quote(record.name),
                                         kJobStateNames(record.state), record.error)));
        job.wait = {};
    }
    queue_.erase(placeOf(job.record));
    job.record = std::move(record);
    job.revision = ++revision_;
    if (isWaiting(job.record.state)) {
        queue_[placeOf(job.record)] = &job;
    }
    const JobId id = job.record.id;
    events_.publish(Change::Kind::Job, id);
    if (job.record.state != before) {
        events_.publish(JobStateChanged{id, before});
    }
    if (isFinished(job.record.state)) {
        job.preparation.request_stop();
        unfinished_.erase(id);
    }
}

}  // namespace spinneret::fleet
