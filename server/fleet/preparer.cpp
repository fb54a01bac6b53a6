#include "server/fleet/preparer.h"

#include <algorithm>

#include "core/generator/generator.h"
#include "server/fleet/matching.h"
#include "server/fleet/preparation.h"
#include "server/support/problem.h"

namespace spinneret::fleet {
namespace {

using store::JobState;

/// With two, one huge job does not hold up the small ones.
constexpr unsigned kBackgroundThreads = 2;
constexpr int kLowestPriority = 19;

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
                   Callback onPrepared)
    : quickWorkers_(quickWorkers),
      jobs_(jobs),
      printers_(printers),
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
                start(job, record.madeFor);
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
        if (job.record.state == JobState::Preparing) {
            start(job, job.record.madeFor);
        }
    }
}

void Preparer::remake(Job& job, const MachineLimits& machine) {
    // Stored first: after a crash, the file could be the old G-code or the new.
    store::JobRecord record = job.record;
    record.state = JobState::Preparing;
    jobs_.save(job, record);
    start(job, machine);
}

void Preparer::start(Job& job, const std::optional<MachineLimits>& machine) {
    job.preparation = std::stop_source();
    backgroundWorkers_.run<gcode::Analysis>(
        [folder = jobs_.folderOf(job.record), recipe = job.record.recipe, machine,
         stop = job.preparation.get_token()] { return prepare(folder, recipe, machine, stop); },
        [this, id = job.record.id, machine](const Outcome<gcode::Analysis>& analysis) {
            if (Job* prepared = jobs_.findUnfinished(id)) {
                finish(*prepared, machine, analysis);
                onPrepared_();
            }
        });
}

void Preparer::finish(Job& job, const std::optional<MachineLimits>& machine,
                      const Outcome<gcode::Analysis>& analysis) {
    store::JobRecord record = job.record;
    record.state = JobState::Queued;
    try {
        record.analysis = analysis.get();
        record.madeFor = machine;
    } catch (const std::exception& error) {
        const Problem problem = Problem::from(error);
        if (machine && machine != record.madeFor && problem.status() == Status::Unprocessable) {
            // It was refused before anything was written, so its earlier G-code still stands.
            job.misfits.push_back({*machine, problem.what()});
        } else {
            record.state = JobState::Failed;
            record.error = problem.what();
        }
    }
    jobs_.saveFact(job, record);
}

}  // namespace spinneret::fleet
