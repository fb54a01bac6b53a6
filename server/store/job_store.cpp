#include "server/store/job_store.h"

#include <nlohmann/json.hpp>

#include "server/support/json.h"

namespace spinneret::store {
namespace {

// The keys below are a stored format: later releases must go on reading them.

Json encode(const Vec3& point) {
    return {point.x, point.y, point.z};
}

Vec3 decodePoint(const Json& point) {
    return {point.at(0), point.at(1), point.at(2)};
}

Json encode(const MachineLimits& machine) {
    return {{"bed", encode(machine.bed)},
            {"maxNozzleTemp", machine.maxNozzleTemp},
            {"maxBedTemp", machine.maxBedTemp}};
}

MachineLimits decodeMachine(const Json& machine) {
    return {decodePoint(machine.at("bed")), machine.at("maxNozzleTemp"), machine.at("maxBedTemp")};
}

Json encode(const gcode::Analysis& analysis) {
    Json findings = Json::array();
    for (const gcode::Finding& finding : analysis.findings) {
        findings.push_back({gcode::kLevelNames(finding.level), finding.line, finding.message});
    }
    const Box& box = analysis.plastic;
    return {{"commands", analysis.commands},
            {"seconds", analysis.seconds},
            {"filamentMm", analysis.filamentMm},
            {"layers", analysis.layers},
            {"plastic", box.empty() ? Json::array() : Json{encode(box.min), encode(box.max)}},
            {"nozzle", {analysis.nozzle.celsius, analysis.nozzle.line}},
            {"bed", {analysis.bed.celsius, analysis.bed.line}},
            {"findings", findings}};
}

gcode::Analysis decodeAnalysis(const Json& stored) {
    gcode::Analysis analysis;
    analysis.commands = stored.at("commands");
    analysis.seconds = stored.at("seconds");
    analysis.filamentMm = stored.at("filamentMm");
    analysis.layers = stored.at("layers");
    for (const Json& corner : stored.at("plastic")) {
        analysis.plastic.include(decodePoint(corner));
    }
    analysis.nozzle = {stored.at("nozzle").at(0), stored.at("nozzle").at(1)};
    analysis.bed = {stored.at("bed").at(0), stored.at("bed").at(1)};
    for (const Json& finding : stored.at("findings")) {
        const auto level = gcode::kLevelNames.find(finding.at(0).get<std::string>());
        analysis.findings.push_back(
            {level.value_or(gcode::Level::Error), finding.at(1), finding.at(2)});
    }
    return analysis;
}

JobRecord readJob(Row& row) {
    JobRecord job;
    job.id = row.integer();
    job.name = row.text();
    job.state = kJobStateNames.find(row.text()).value_or(JobState::Failed);
    job.boundPrinter = row.optionalInteger();
    job.printer = row.optionalInteger();
    job.folder = row.text();
    job.recipe.generator = row.text();
    parseJson(row.text()).get_to(job.recipe.inputNames);
    if (const Json machine = parseJson(row.text()); !machine.is_null()) {
        job.madeFor = decodeMachine(machine);
    }
    if (const Json analysis = parseJson(row.text()); !analysis.is_null()) {
        job.analysis = decodeAnalysis(analysis);
    }
    job.overridden = row.flag();
    job.progress = row.real();
    job.error = row.text();
    job.createdAt = row.integer();
    job.startedAt = row.optionalInteger();
    job.finishedAt = row.optionalInteger();
    job.stoppedLine = row.optionalInteger();
    job.stoppedZ = row.optionalReal();
    return job;
}

constexpr std::string_view kColumns =
    "id, name, state, bound_printer, printer, folder, generator, input_names, made_for, analysis,"
    " overridden, progress, error, created_at, started_at, finished_at, stopped_line, stopped_z";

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
            "?18)"
            " ON CONFLICT (id) DO UPDATE SET state = ?3, printer = ?5, made_for = ?9,"
            " analysis = ?10, overridden = ?11, progress = ?12, error = ?13, started_at = ?15,"
            " finished_at = ?16, stopped_line = ?17, stopped_z = ?18",
        {isNew ? std::nullopt : std::optional(job.id), job.name, kJobStateNames(job.state),
         job.boundPrinter, job.printer, job.folder, job.recipe.generator,
         dumpJson(job.recipe.inputNames), dumpJson(job.madeFor ? encode(*job.madeFor) : Json()),
         dumpJson(job.analysis ? encode(*job.analysis) : Json()), job.overridden, job.progress,
         job.error, job.createdAt, job.startedAt, job.finishedAt, job.stoppedLine,
         job.stoppedZ ? Parameter(*job.stoppedZ) : Parameter()});
    if (isNew) {
        job.id = inserted;
    }
}

void deleteJob(Database& database, JobId id) {
    database.run("DELETE FROM jobs WHERE id = ?", {id});
}

}  // namespace spinneret::store
