#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "server/fleet/progress.h"
#include "server/pipeline/preparation.h"
#include "server/store/job_store.h"

namespace spinneret::fleet {

/// The G-code that a job had, or could not be given, for some printers. Without this, a job that
/// suits none of them would be made for one after another for ever.
struct Attempt {
    Target target;
    std::optional<analysis::Analysis> analysis;
    /// Why it could not be made.
    std::string failure;
};

/// Why a queued job has not started. Empty in every other state.
struct Wait {
    std::string reason;
    /// The printer that the reason is about.
    std::optional<store::PrinterId> printer;
    /// Whether an override would let it start.
    bool overridable = false;

    bool operator==(const Wait&) const = default;
};

/// A job as the main loop knows it.
struct Job {
    store::JobRecord record;
    /// As it was last announced.
    Wait wait;
    /// Counts up through all changes to all jobs.
    std::uint64_t revision = 0;
    std::vector<Attempt> attempts;
    Progress progress{record.progress};
    /// From 0 to 1, while its model is being sliced.
    std::optional<double> slicing;
    /// Stops its preparation.
    std::stop_source preparation{std::nostopstate};

    /// What its G-code was made for.
    Target target() const {
        return {record.madeFor, record.processedBy, extruderRule()};
    }

    /// What its G-code was read under.
    gcode::KnownRule extruderRule() const {
        return record.analysis ? record.analysis->extruderRule : std::nullopt;
    }

    bool isMadeFor(const Target& wanted) const {
        return record.analysis && suits(target(), *record.analysis, wanted);
    }

    /// A copy of the record to change and save.
    store::JobRecord withState(store::JobState state) const {
        store::JobRecord changed = record;
        changed.state = state;
        // That of a queued job is only why it could not start.
        if (record.state == store::JobState::Queued) {
            changed.error.clear();
        }
        return changed;
    }
};

}  // namespace spinneret::fleet
