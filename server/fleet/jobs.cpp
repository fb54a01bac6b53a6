#include "server/fleet/jobs.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"
#include "server/fleet/preparation.h"
#include "server/support/log.h"
#include "server/support/problem.h"
#include "server/support/wall_clock.h"

namespace spinneret::fleet {
namespace {

void stampIfFinished(store::JobRecord& record) {
    if (isFinished(record.state)) {
        record.finishedAt = unixNow();
    }
    // It is most of a record, and of no more use.
    if (isFinished(record.state) && record.analysis) {
        record.analysis->forecast.timeline = {};
    }
}

}  // namespace

Jobs::Jobs(store::DataFolder& data, const News& news) : data_(data), news_(news) {
    for (store::JobRecord& record : store::loadUnfinishedJobs(data.database())) {
        const JobId id = record.id;
        unfinished_.emplace(id, Job{std::move(record)});
    }
}

Job* Jobs::findUnfinished(JobId id) {
    const auto found = unfinished_.find(id);
    return found == unfinished_.end() ? nullptr : &found->second;
}

Job& Jobs::require(JobId id, std::string_view action, bool (*allowed)(store::JobState)) {
    Job* job = findUnfinished(id);
    if (job == nullptr || !allowed(job->record.state)) {
        throw Problem(Status::Conflict,
                      fmt::format("Job {} is {}, so it cannot be {}.", id,
                                  store::kJobStateNames(get(id).record.state), action));
    }
    return *job;
}

Job Jobs::get(JobId id) {
    if (const Job* job = findUnfinished(id)) {
        return *job;
    }
    if (auto record = store::loadJob(data_.database(), id)) {
        return {std::move(*record)};
    }
    throw Problem(Status::NotFound, fmt::format("There is no job {}.", id));
}

store::JobRecord Jobs::requirePrepared(JobId id) {
    store::JobRecord job = get(id).record;
    if (!job.analysis || job.state == store::JobState::Preparing) {
        throw Problem(Status::Conflict, fmt::format("Job {} has no G-code: its state is {}.", id,
                                                    store::kJobStateNames(job.state)));
    }
    return job;
}

std::vector<Job> Jobs::list(JobId before, std::int64_t limit) {
    std::vector<Job> jobs;
    for (store::JobRecord& record : store::loadFinishedJobs(data_.database(), before, limit)) {
        jobs.push_back({std::move(record)});
    }
    for (const auto& [id, job] : unfinished_) {
        if (id < before) {
            jobs.push_back(job);
        }
    }
    std::ranges::sort(jobs, {}, [](const Job& job) { return job.record.id; });
    return jobs;
}

Job& Jobs::add(store::JobRecord record) {
    record.createdAt = unixNow();
    store::saveJob(data_.database(), record);
    Job& job = unfinished_[record.id];
    adopt(job, std::move(record));
    return job;
}

void Jobs::save(Job& job, store::JobRecord record) {
    stampIfFinished(record);
    store::saveJob(data_.database(), record);
    adopt(job, std::move(record));
}

void Jobs::saveFact(Job& job, store::JobRecord record) {
    stampIfFinished(record);
    try {
        store::saveJob(data_.database(), record);
    } catch (const std::exception& error) {
        log::error(fmt::format("Job {} cannot be saved: {}", record.id, error.what()));
    }
    adopt(job, std::move(record));
}

void Jobs::remove(JobId id) {
    const Job job = get(id);
    if (findUnfinished(id) != nullptr) {
        throw Problem(Status::Conflict, fmt::format("Job {} is {}. Cancel it first.", id,
                                                    store::kJobStateNames(job.record.state)));
    }
    store::deleteJob(data_.database(), id);
    std::error_code ignored;
    std::filesystem::remove_all(folderOf(job.record), ignored);
    news_.publish(Change::Kind::JobRemoved, id);
}

std::filesystem::path Jobs::gcodeOf(const store::JobRecord& record) const {
    return gcodePath(folderOf(record), record.recipe);
}

void Jobs::adopt(Job& job, store::JobRecord record) {
    if (record.state != job.record.state || job.record.id == 0) {
        log::info(text::trim(fmt::format("Job {} {} is {}. {}", record.id, text::quote(record.name),
                                         store::kJobStateNames(record.state), record.error)));
        job.wait = {};
    }
    job.record = std::move(record);
    const JobId id = job.record.id;
    news_.publish(Change::Kind::Job, id);
    if (isFinished(job.record.state)) {
        job.preparation.request_stop();
        unfinished_.erase(id);
    }
}

}  // namespace spinneret::fleet
