#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <variant>
#include <vector>

#include "server/store/job_store.h"

namespace spinneret::fleet {

/// Something has changed. A listener looks up how it now stands. A job is still among the
/// unfinished while it is told that it has finished.
struct Change {
    enum class Kind { Printer, Temperatures, PrinterRemoved, Job, JobRemoved };

    Kind kind;
    std::int64_t id;
};

struct JobMilestone {
    store::JobId job;
    store::JobState from;
};

/// It is the printer's newest.
struct AlarmMilestone {
    store::PrinterId printer;
};

/// A job's change of state, or an alarm. Each is told once.
using Milestone = std::variant<JobMilestone, AlarmMilestone>;

/// Tells the rest of the daemon what changes in the fleet, on the main loop.
class News {
public:
    /// `listener` must stay callable for as long as the loop runs.
    void subscribe(std::function<void(const Change&)> listener) {
        listeners_.push_back(std::move(listener));
    }

    void publish(Change::Kind kind, std::int64_t id) const {
        for (const auto& listener : listeners_) {
            listener({kind, id});
        }
    }

    void onMilestone(std::function<void(const Milestone&)> listener) {
        milestoneListeners_.push_back(std::move(listener));
    }

    void mark(const Milestone& milestone) const {
        for (const auto& listener : milestoneListeners_) {
            listener(milestone);
        }
    }

private:
    std::vector<std::function<void(const Milestone&)>> milestoneListeners_;
    std::vector<std::function<void(const Change&)>> listeners_;
};

}  // namespace spinneret::fleet
