#include "server/store/job_store.h"

#include <nlohmann/json.hpp>

#include "server/model/analysis_json.h"

namespace spinneret::store {
namespace {

JobRecord readJob(Row& row) {
    JobRecord job;
    job.id = row.integer();
    job.name = row.text();
    job.state = kJobStateNames.find(row.text()).value_or(JobState::Failed);
    job.boundPrinter = row.optionalInteger();
    job.printer = row.optionalInteger();
    job.folder = row.text();
    job.inputs.generator = row.text();
    parseJson(row.text()).get_to(job.inputs.inputNames);
    parseJson(row.text()).get_to(job.madeFor);
    if (const Json analysis = parseJson(row.text()); !analysis.is_null()) {
        job.analysis = decodeAnalysis(analysis);
    }
    job.overridden.given = row.flag();
    job.progress = row.real();
    job.error = row.text();
    job.createdAt = row.integer();
    job.startedAt = row.optionalInteger();
    job.finishedAt = row.optionalInteger();
    job.stoppedLine = row.optionalInteger();
    job.stoppedZ = row.optionalReal();
    jobTable().load(parseJson(row.text()), job);
    job.content = row.text();
    job.printerName = row.text();
    return job;
}

constexpr std::string_view kColumns =
    "id, name, state, bound_printer, printer, folder, generator, input_names, made_for, analysis,"
    " overridden, progress, error, created_at, started_at, finished_at, stopped_line, stopped_z,"
    " options, content, printer_name, filament_mm";

std::vector<JobRecord> loadWhere(Database& database, const char* condition, Parameters parameters) {
    std::vector<JobRecord> jobs;
    database.query("SELECT " + std::string(kColumns) + " FROM jobs WHERE " + condition, parameters,
                   [&](Row& row) { jobs.push_back(readJob(row)); });
    return jobs;
}

}  // namespace

std::vector<JobRecord> loadUnfinishedJobs(Database& database) {
    return loadWhere(database, "finished_at IS NULL ORDER BY id", {});
}

std::vector<JobRecord> loadFinishedJobs(Database& database, JobId before, std::int64_t limit) {
    return loadWhere(database, "finished_at IS NOT NULL AND id < ? ORDER BY id DESC LIMIT ?",
                     {before, limit});
}

std::optional<JobRecord> loadJob(Database& database, JobId id) {
    std::vector<JobRecord> jobs = loadWhere(database, "id = ?", {id});
    return jobs.empty() ? std::nullopt : std::optional(std::move(jobs.front()));
}

void saveJob(Database& database, JobRecord& job) {
    const bool isNew = job.id == 0;
    const std::int64_t inserted = database.insert(
        "INSERT INTO jobs (" + std::string(kColumns) +
            ") VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, "
            "?18, ?19, ?20, ?21, ?22)"
            " ON CONFLICT (id) DO UPDATE SET state = ?3, printer = ?5, made_for = ?9,"
            " analysis = ?10, overridden = ?11, progress = ?12, error = ?13, started_at = ?15,"
            " finished_at = ?16, stopped_line = ?17, stopped_z = ?18, options = ?19,"
            " bound_printer = ?4, printer_name = ?21, filament_mm = ?22",
        {isNew ? std::nullopt : std::optional(job.id),
         job.name,
         kJobStateNames(job.state),
         job.boundPrinter,
         job.printer,
         job.folder,
         job.inputs.generator,
         dumpJson(job.inputs.inputNames),
         dumpJson(job.madeFor),
         dumpJson(job.analysis ? encodeAnalysis(*job.analysis) : Json()),
         job.overridden.given,
         job.progress,
         job.error,
         job.createdAt,
         job.startedAt,
         job.finishedAt,
         job.stoppedLine,
         job.stoppedZ ? Parameter(*job.stoppedZ) : Parameter(),
         dumpJson(jobTable().store(job)),
         job.content,
         job.printerName,
         job.analysis ? job.progress * job.analysis->filamentMm : 0.0});
    if (isNew) {
        job.id = inserted;
    }
}

void deleteJob(Database& database, JobId id) {
    database.run("DELETE FROM jobs WHERE id = ?", {id});
}

}  // namespace spinneret::store
