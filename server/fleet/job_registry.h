#pragma once

#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "server/fleet/event_bus.h"
#include "server/fleet/job.h"
#include "server/fleet/printer.h"
#include "server/store/data_folder.h"

namespace spinneret::fleet {

/// All jobs. Unfinished ones are held in memory, and every change of state is on disk
/// before anyone hears of it, unless the disk fails. Use it only on the main loop.
class JobRegistry {
public:
    JobRegistry(store::DataFolder& data, const EventBus& events);

    /// A job's place in the queue: its priority negated, its position, and its id.
    using Place = std::tuple<std::int64_t, double, JobId>;
    static Place placeOf(const JobRecord& record);

    /// The jobs that are preparing or queued, the next to start first.
    const std::map<Place, Job*>& queue() const {
        return queue_;
    }

    std::uint64_t revision() const {
        return revision_;
    }

    /// A placing of `job` that puts it just ahead of `other`, at that job's priority.
    QueuePosition positionBefore(const Job& job, const Job& other);

    /// Oldest first.
    std::map<JobId, Job>& unfinished() {
        return unfinished_;
    }

    /// Null if the job has finished or never was.
    Job* findUnfinished(JobId id);

    /// Throws a Problem that says that the job cannot be `action`, unless its state is `allowed`.
    Job& require(JobId id, std::string_view action, bool (*allowed)(JobState));

    /// A copy of any job. Throws Problem if there is none.
    Job get(JobId id);

    /// The same, and it throws unless the job has G-code and an analysis.
    JobRecord requirePrepared(JobId id);

    /// Visits the unfinished jobs and the newest `limit` finished ones, below `before`, oldest
    /// first.
    void forEach(JobId before, std::int64_t limit, const std::function<void(const Job&)>& visit);

    /// All of them, or none.
    std::vector<JobId> add(std::vector<JobRecord> records);

    /// Stores a changed copy of a job's record and takes it over. If that fails, nothing changes.
    /// A job that has finished leaves memory, and `job` dangles.
    void save(Job& job, JobRecord record);

    /// The same for what has happened at a printer, which a failing disk cannot undo.
    void saveOrDefer(Job& job, JobRecord record);

    /// Stores the facts that could not be stored in their time. Throws if that fails again.
    void saveBacklog();

    /// Shows why a job could not start. It stays in the queue.
    void noteDelay(Job& job, const std::string& cause);

    void noteSlicing(Job& job, double done) const {
        job.slicing = done;
        events_.publish(Change::Kind::Job, job.record.id);
    }

    /// Deletes a finished job and its files.
    void remove(JobId id);

    std::filesystem::path incoming() const {
        return data_.incoming();
    }

    store::BlobStore contents() const {
        return data_.contents();
    }

    std::filesystem::path folderOf(const JobRecord& record) const {
        return data_.jobs() / record.folder;
    }

    std::filesystem::path gcodeOf(const JobRecord& record) const;

private:
    void adopt(Job& job, JobRecord record);

    store::DataFolder& data_;
    const EventBus& events_;
    std::map<JobId, Job> unfinished_;
    std::map<Place, Job*> queue_;
    std::map<JobId, JobRecord> backlog_;
    std::uint64_t revision_ = 0;
};

}  // namespace spinneret::fleet
