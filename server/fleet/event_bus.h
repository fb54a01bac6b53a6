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

struct JobStateChanged {
    JobId job;
    JobState from;
};

/// It is the printer's newest.
struct AlarmAdded {
    PrinterId printer;
};

/// A job's change of state, or an alarm. Each is told once.
using Transition = std::variant<JobStateChanged, AlarmAdded>;

/// Tells the rest of the daemon what changes in the fleet, on the main loop.
class EventBus {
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

    void onTransition(std::function<void(const Transition&)> listener) {
        transitionListeners_.push_back(std::move(listener));
    }

    void publish(const Transition& transition) const {
        for (const auto& listener : transitionListeners_) {
            listener(transition);
        }
    }

private:
    std::vector<std::function<void(const Transition&)>> transitionListeners_;
    std::vector<std::function<void(const Change&)>> listeners_;
};

}  // namespace spinneret::fleet
