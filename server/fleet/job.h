#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "server/store/job_store.h"

namespace spinneret::fleet {

/// A generated job turned out not to suit printers of one size.
struct Misfit {
    MachineLimits machine;
    std::string reason;
};

/// Why a queued job has not started. Empty in every other state.
struct Wait {
    std::string reason;
    /// Set if the job itself is at fault, and not a busy printer.
    std::optional<gcode::Finding> finding;
    /// Whether an override would let it start.
    bool overridable = false;

    bool operator==(const Wait&) const = default;
};

/// A job as the main loop knows it.
struct Job {
    store::JobRecord record;
    Wait wait;
    std::vector<Misfit> misfits;
    /// Stops its preparation.
    std::stop_source preparation{std::nostopstate};

    /// A copy of the record to change and save.
    store::JobRecord withState(store::JobState state) const {
        store::JobRecord changed = record;
        changed.state = state;
        return changed;
    }
};

}  // namespace spinneret::fleet
