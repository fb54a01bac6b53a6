#include "server/fleet/preparer.h"

#include <algorithm>

#include "core/generator/generator.h"
#include "server/fleet/chain.h"
#include "server/fleet/matching.h"
#include "server/fleet/preparation.h"
#include "server/support/problem.h"

namespace spinneret::fleet {
namespace {

using store::JobState;

/// With two, one huge job does not hold up the small ones.
constexpr unsigned kBackgroundThreads = 2;

std::vector<MachineLimits> distinctMachines(const std::vector<const Printer*>& printers) {
    std::vector<MachineLimits> machines;
    for (const Printer* printer : printers) {
        if (std::ranges::find(machines, printer->machine()) == machines.end()) {
            machines.push_back(printer->machine());
        }
    }
    return machines;
}

std::string mainFileName(const store::Recipe& recipe) {
    const std::string role(recipe.generator.empty()
                               ? kReadyRole
                               : generator::findGenerator(recipe.generator).mainInput);
    const auto found = recipe.inputNames.find(role);
    return found == recipe.inputNames.end() ? recipe.generator : found->second;
}

/// Stops what a worker is doing for the job, and gives the token for what comes next.
std::stop_token restartWork(Job& job) {
    job.preparation.request_stop();
    job.preparation = std::stop_source();
    return job.preparation.get_token();
}

void moveDurably(const fs::path& from, const fs::path& to) {
    for (const auto& file : fs::directory_iterator(from)) {
        syncPath(file.path());
    }
    syncPath(from);
    fs::rename(from, to);
    syncPath(to.parent_path());
}

}  // namespace

Preparer::Preparer(serial::EventLoop& loop, Workers& quickWorkers, Jobs& jobs, Printers& printers,
                   const ServerConfig& config, Callback onPrepared)
    : quickWorkers_(quickWorkers),
      jobs_(jobs),
      printers_(printers),
      config_(config),
      onPrepared_(std::move(onPrepared)),
      backgroundWorkers_(loop, kBackgroundThreads, kLowestPriority) {}

Preparer::~Preparer() {
    for (auto& [id, job] : jobs_.unfinished()) {
        job.preparation.request_stop();
    }
}

void Preparer::submit(Submission submission, std::function<void(const Verdict&)> then) {
    store::JobRecord record;
    record.recipe = submission.upload->recipe(submission.generator);
    record.recipe.plate = submission.plate;
    record.recipe.postProcess = submission.postProcess;
    readChain(submission.postProcess, config_);
    record.name = submission.name.empty() ? mainFileName(record.recipe) : submission.name;
    record.folder = submission.upload->folder().filename();
    record.boundPrinter = submission.printer;
    if (record.boundPrinter) {
        printers_.get(*record.boundPrinter);
    }
    const fs::path home = jobs_.folderOf(record);

    auto checkAndKeep =
        [upload = std::move(submission.upload), recipe = record.recipe, home,
         machines = distinctMachines(candidatesFor(record.boundPrinter, printers_.all()))] {
            auto machine = checkInputs(upload->folder(), recipe, machines);
            moveDurably(upload->folder(), home);
            return machine;
        };
    using Machine = std::optional<MachineLimits>;
    auto enter = [this, record, home,
                  then = std::move(then)](const Outcome<Machine>& machine) mutable {
        then([&] {
            try {
                record.madeFor = machine.get();
                if (record.boundPrinter) {
                    printers_.get(*record.boundPrinter);
                }
                Job& job = jobs_.add(record);
                startForLikelyPrinter(job);
                return job.record.id;
            } catch (const std::exception&) {
                std::error_code ignored;
                fs::remove_all(home, ignored);
                throw;
            }
        });
    };
    quickWorkers_.run<Machine>(std::move(checkAndKeep), std::move(enter));
}

void Preparer::resumeAll() {
    for (auto& [id, job] : jobs_.unfinished()) {
        const bool outdated =
            job.record.analysis && job.record.analysis->forecast.timeline.points().empty();
        if (job.record.printer) {
            retimeFor(job, printers_.get(*job.record.printer));
        } else if (job.record.state == JobState::Preparing || outdated) {
            // After a crash, its file could be the old G-code or the new.
            store::JobRecord record = job.withState(JobState::Preparing);
            record.analysis.reset();
            jobs_.save(job, record);
            startForLikelyPrinter(job);
        }
    }
}

void Preparer::remake(Job& job, const Printer& printer) {
    jobs_.save(job, job.withState(JobState::Preparing));
    start(job, targetFor(job.record.recipe, printer), printer.limits());
}

void Preparer::retimeFor(Job& job, const Printer& printer) {
    const auto& analysis = job.record.analysis;
    if (!analysis || (analysis->forecast.limits == printer.limits() &&
                      !analysis->forecast.timeline.points().empty())) {
        return;
    }
    const std::stop_token stop = restartWork(job);
    backgroundWorkers_.run<gcode::Analysis>(
        [gcode = jobs_.gcodeOf(job.record), old = *analysis, limits = printer.limits(), stop] {
            return retime(gcode, old, limits, stop);
        },
        [this, id = job.record.id, stop](const Outcome<gcode::Analysis>& timed) {
            if (Job* running = jobs_.findUnfinished(id);
                running != nullptr && !stop.stop_requested()) {
                store::JobRecord record = running->record;
                record.analysis = timed.get();
                jobs_.saveFact(*running, record);
            }
        });
}

/// The first printer that it may go to, or for a generated job the first of the size that it has.
void Preparer::startForLikelyPrinter(Job& job) {
    const store::JobRecord& record = job.record;
    for (const Printer* printer : candidatesFor(record.boundPrinter, printers_.all())) {
        if (const Target target = targetFor(record.recipe, *printer);
            target.machine == record.madeFor) {
            start(job, target, printer->limits());
            return;
        }
    }
    start(job, {record.madeFor, record.recipe.postProcess}, {});
}

void Preparer::start(Job& job, const Target& target, const motion::Limits& limits) {
    backgroundWorkers_.run<gcode::Analysis>(
        [this, folder = jobs_.folderOf(job.record), recipe = job.record.recipe, target, limits,
         stop = restartWork(job)] {
            return prepare(folder, recipe, target, limits, config_, stop);
        },
        [this, id = job.record.id, target](const Outcome<gcode::Analysis>& analysis) {
            if (Job* prepared = jobs_.findUnfinished(id)) {
                finish(*prepared, target, analysis);
                onPrepared_();
            }
        });
}

void Preparer::finish(Job& job, const Target& target, const Outcome<gcode::Analysis>& analysis) {
    store::JobRecord record = job.withState(JobState::Queued);
    try {
        record.analysis = analysis.get();
        record.madeFor = target.machine;
        record.processedBy = target.chain;
        if (job.record.analysis) {
            job.attempts.insert(job.attempts.begin(), {job.target(), job.record.analysis});
        }
    } catch (const std::exception& error) {
        const Problem problem = Problem::from(error);
        if (record.analysis && problem.status() == Status::Unprocessable) {
            // Its earlier G-code still stands, and another printer may take it.
            job.attempts.insert(job.attempts.begin(), {target, std::nullopt, problem.what()});
        } else {
            record.state = JobState::Failed;
            record.error = problem.what();
        }
    }
    jobs_.saveFact(job, record);
}

}  // namespace spinneret::fleet
