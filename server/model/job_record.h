#pragma once

#include <map>
#include <set>

#include "core/analysis/checks.h"
#include "server/model/field_table.h"
#include "server/model/ids.h"

namespace spinneret {

enum class JobState { Preparing, Queued, Printing, Paused, Interrupted, Done, Cancelled, Failed };
inline constexpr EnumNames<JobState, 8> kJobStateNames{
    {"preparing", "queued", "printing", "paused", "interrupted", "done", "cancelled", "failed"}};

constexpr bool isWaiting(JobState state) {
    return state == JobState::Preparing || state == JobState::Queued;
}

constexpr bool isRunning(JobState state) {
    return state == JobState::Printing || state == JobState::Paused;
}

constexpr bool isFinished(JobState state) {
    return state == JobState::Done || state == JobState::Cancelled || state == JobState::Failed;
}

/// What a job is made from.
struct JobInputs {
    /// Empty for ready G-code.
    std::string generator;
    /// The name that each input file was uploaded with, by role. On disk, its role is its name.
    std::map<std::string, std::string> inputNames;
    /// Of a file with several.
    std::optional<std::uint64_t> plate;
    /// The job's own chain, which runs before its printer's.
    std::string postProcess;
    /// In place of what the G-code states.
    std::string material;
};

/// Where a job stands in the queue, and which printers it is for.
struct QueuePosition {
    /// Higher goes first.
    std::int64_t priority = 0;
    /// Among those of one priority. Without one, the job's id counts.
    std::optional<double> position;
    bool held = false;
    std::set<std::string> tags;
};

/// All that is stored of a job. A new field is a member here, and a row in jobTable().
struct JobRecord {
    JobId id = 0;
    std::string name;
    JobState state = JobState::Preparing;
    /// The printer that was asked for. Absent means any that fits.
    std::optional<PrinterId> boundPrinter;
    /// The printer that took it.
    std::optional<PrinterId> printer;
    std::string folder;
    JobInputs inputs;
    std::optional<MachineLimits> madeFor;
    /// The whole chain that its G-code has been through.
    std::string processedBy;
    std::optional<analysis::Analysis> analysis;
    std::set<gcode::ObjectKey> cancelledObjects;
    analysis::Override overridden;
    double progress = 0;
    std::string error;
    /// Set once it has been interrupted: the last line sent, or 0 if that is not known.
    std::optional<std::int64_t> stoppedLine;
    /// The nozzle's height then, unless it has been moved since.
    std::optional<double> stoppedZ;
    std::int64_t createdAt = 0;
    std::optional<std::int64_t> startedAt;
    std::optional<std::int64_t> finishedAt;
    QueuePosition queuePosition;
    /// The name of its ready G-code among the stored contents.
    std::string content;
    /// Where that was in the library, if it came from there.
    std::string libraryPath;
    /// The hash of the shared recipe that it was printed from, if it was.
    std::string madeFromRecipe;
    std::string createdBy;
    std::string printerName;
    /// A client started it on a bed that nobody had confirmed as clear.
    bool startedUncleared = false;
};

const schema::FieldTable<JobRecord>& jobTable();

/// A stored format.
void to_json(Json& json, const MachineLimits& machine);
void from_json(const Json& json, MachineLimits& machine);

}  // namespace spinneret
