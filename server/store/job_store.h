#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "server/model/job_record.h"
#include "server/store/database.h"

namespace spinneret::store {

/// Oldest first.
std::vector<JobRecord> loadUnfinishedJobs(Database& database);

/// The newest `limit` with an id below `before`, newest first.
std::vector<JobRecord> loadFinishedJobs(Database& database, JobId before, std::int64_t limit);

std::optional<JobRecord> loadJob(Database& database, JobId id);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void saveJob(Database& database, JobRecord& job);

void deleteJob(Database& database, JobId id);

}  // namespace spinneret::store
