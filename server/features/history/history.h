#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/store/job_store.h"

namespace spinneret::history {

struct HistoryFilter {
    /// Of the finishing time. `until` itself is left out.
    std::int64_t since = 0;
    std::int64_t until = INT64_MAX;
    std::optional<PrinterId> printer;
};

struct HistoryEntry {
    JobId id = 0;
    std::string name;
    std::string outcome;
    std::optional<PrinterId> printer;
    std::string printerName;
    std::optional<std::int64_t> startedAt;
    std::int64_t finishedAt = 0;
    /// For a job that was stopped, the share that its progress gives.
    double filamentMm = 0;
    std::string error;

    std::int64_t seconds() const {
        return finishedAt - startedAt.value_or(finishedAt);
    }
};

struct Totals {
    std::int64_t done = 0;
    std::int64_t cancelled = 0;
    std::int64_t failed = 0;
    std::int64_t seconds = 0;
    double filamentMm = 0;

    void add(const Totals& more);
};

/// How the prints of one file have gone.
struct PrintCount {
    std::int64_t successes = 0;
    std::int64_t failures = 0;
    std::int64_t lastAt = 0;
    bool lastSucceeded = false;
};

/// Finished jobs, as far as reports need them.
class History {
public:
    explicit History(store::Database& database) : database_(database) {}

    /// The last to finish comes first. A `limit` of -1 is none.
    void forEach(const HistoryFilter& filter, std::int64_t offset, std::int64_t limit,
                 const std::function<void(const HistoryEntry&)>& visit);
    /// By printer. 0 stands for jobs that never started, and those of printers that are gone.
    std::map<PrinterId, Totals> sum(const HistoryFilter& filter);
    PrintCount countPrints(const std::string& content);

private:
    store::Database& database_;
};

}  // namespace spinneret::history
