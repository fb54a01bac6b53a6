#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "server/fleet/progress.h"
#include "server/pipeline/job_transitions.h"
#include "server/pipeline/target.h"
#include "server/store/job_store.h"

namespace spinneret::fleet {

using pipeline::JobEvent;

/// The G-code that a job had, or could not be given, for some printers. Without this, a job that
/// suits none of them would be made for one after another for ever.
struct Attempt {
    pipeline::Target target;
    std::optional<analysis::Analysis> analysis;
    /// Why it could not be made.
    std::string failure;
};

/// Why a queued job has not started. Empty in every other state.
struct Wait {
    std::string reason;
    /// The printer that the reason is about.
    std::optional<PrinterId> printer;
    /// Whether an override would let it start.
    bool overridable = false;

    bool operator==(const Wait&) const = default;
};

/// A job as the main loop knows it.
struct Job {
    JobRecord record;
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
    pipeline::Target target() const {
        return {record.madeFor, record.processedBy, extruderRule()};
    }

    /// What its G-code was read under.
    gcode::KnownRule extruderRule() const {
        return record.analysis ? record.analysis->extruderRule : std::nullopt;
    }

    bool isMadeFor(const pipeline::Target& wanted) const {
        return record.analysis && pipeline::suits(target(), *record.analysis, wanted);
    }

    /// A copy of the record to change and save. It is the only way to another state.
    JobRecord after(JobEvent event) const {
        const auto state = pipeline::stateAfter(record.state, event);
        if (!state) {
            throw std::logic_error("A job's table of transitions lacks one from " +
                                   std::string(kJobStateNames(record.state)) + ".");
        }
        JobRecord changed = record;
        changed.state = *state;
        // That of a queued job is only why it could not start.
        if (record.state == JobState::Queued) {
            changed.error.clear();
        }
        return changed;
    }
};

}  // namespace spinneret::fleet
