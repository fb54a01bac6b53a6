#include "server/fleet/preparer.h"

#include <algorithm>

#include "core/registry/registry.h"
#include "core/runtime/secrets.h"
#include "server/fleet/matching.h"
#include "server/model/post_process_chain.h"
#include "server/model/problem.h"
#include "server/pipeline/preparation.h"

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

std::string mainFileName(const store::JobInputs& inputs) {
    const std::string role(inputs.generator.empty()
                               ? kReadyRole
                               : registry::findGenerator(inputs.generator).mainInput);
    const auto found = inputs.inputNames.find(role);
    return found == inputs.inputNames.end() ? inputs.generator : found->second;
}

/// Stops what a worker is doing for the job, and gives the token for what comes next.
std::stop_token restartWork(Job& job) {
    job.preparation.request_stop();
    job.preparation = std::stop_source();
    return job.preparation.get_token();
}

store::JobRecord recordFor(const Submission& submission) {
    store::JobRecord record;
    record.inputs = submission.upload->inputs(submission.generator);
    record.inputs.plate = submission.plate;
    record.inputs.postProcess = submission.postProcess;
    record.inputs.material = submission.material;
    record.name = submission.name.empty() ? mainFileName(record.inputs) : submission.name;
    record.boundPrinter = submission.printer;
    record.queuePosition = submission.queuePosition;
    record.content = submission.content;
    record.libraryPath = submission.libraryPath;
    record.madeFromRecipe = submission.madeFromRecipe;
    record.createdBy = submission.createdBy;
    return record;
}

/// Gives each of `homes` the files of `from`, which are stored only once.
void settleDurably(const fs::path& from, const std::vector<fs::path>& homes) {
    for (const fs::path& home : homes) {
        fs::create_directory(home, from);
        for (const auto& file : fs::directory_iterator(from)) {
            linkOrCopy(file.path(), home / file.path().filename());
        }
    }
    for (const auto& file : fs::directory_iterator(from)) {
        syncPath(file.path());
    }
    std::ranges::for_each(homes, syncPath);
    syncPath(homes.front().parent_path());
}

void removeAll(const std::vector<fs::path>& folders) {
    for (const fs::path& folder : folders) {
        std::error_code ignored;
        fs::remove_all(folder, ignored);
    }
}

}  // namespace

Preparer::Preparer(EventLoop& loop, Workers& quickWorkers, JobRegistry& jobs,
                   PrinterRegistry& printers, const ServerConfig& config, Callback onPrepared)
    : loop_(loop),
      quickWorkers_(quickWorkers),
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
    readChain(submission.postProcess, config_);
    if (submission.printer) {
        printers_.get(*submission.printer);
    }
    std::vector<store::JobRecord> records(submission.copies, recordFor(submission));
    std::vector<fs::path> homes;
    for (store::JobRecord& record : records) {
        record.folder = secrets::randomToken();
        homes.push_back(jobs_.folderOf(record));
    }

    struct Kept {
        std::optional<MachineLimits> machine;
        std::string content;
    };
    auto checkAndKeep = [&config = config_, upload = std::move(submission.upload),
                         first = records.front(), homes, contents = jobs_.contents(),
                         machines =
                             distinctMachines(candidatesFor(records.front(), printers_.all()))] {
        Kept kept{checkInputs(upload->folder(), first.inputs, machines, config), first.content};
        if (first.inputs.generator.empty() && kept.content.empty()) {
            kept.content = contents.keep(upload->folder() / kReadyRole);
        }
        settleDurably(upload->folder(), homes);
        return kept;
    };
    auto enter = [this, records, homes, then = std::move(then)](const Outcome<Kept>& kept) mutable {
        then([&] {
            try {
                for (store::JobRecord& record : records) {
                    record.madeFor = kept.get().machine;
                    record.content = kept.get().content;
                }
                return enterAll(std::move(records));
            } catch (const std::exception&) {
                removeAll(homes);
                throw;
            }
        });
    };
    quickWorkers_.run<Kept>(std::move(checkAndKeep), std::move(enter));
}

std::vector<JobId> Preparer::enterAll(std::vector<store::JobRecord> records) {
    if (const auto printer = records.front().boundPrinter) {
        printers_.get(*printer);
    }
    std::vector<JobId> ids = jobs_.add(std::move(records));
    for (const JobId id : ids) {
        startForLikelyPrinter(*jobs_.findUnfinished(id));
    }
    return ids;
}

Submission Preparer::repeat(JobId id, const fs::path& incomingFolder) {
    const store::JobRecord job = jobs_.get(id).record;
    const store::JobInputs& inputs = job.inputs;
    Submission again{std::make_shared<Upload>(incomingFolder),
                     inputs.generator,
                     job.name,
                     job.boundPrinter,
                     inputs.plate,
                     inputs.postProcess,
                     inputs.material};
    for (const auto& [role, name] : inputs.inputNames) {
        again.upload->share(role, name, jobs_.folderOf(job) / role);
    }
    again.queuePosition.tags = job.queuePosition.tags;
    again.content = job.content;
    again.libraryPath = job.libraryPath;
    again.madeFromRecipe = job.madeFromRecipe;
    return again;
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
    start(job, targetFor(job.record.inputs, printer), printer.limits());
}

void Preparer::retimeFor(Job& job, const Printer& printer) {
    const auto& analysis = job.record.analysis;
    if (!analysis || (analysis->forecast.limits == printer.limits() &&
                      !analysis->forecast.timeline.points().empty())) {
        return;
    }
    const std::stop_token stop = restartWork(job);
    backgroundWorkers_.run<analysis::Analysis>(
        [gcode = jobs_.gcodeOf(job.record), old = *analysis, limits = printer.limits(), stop] {
            return retime(gcode, old, limits, stop);
        },
        [this, id = job.record.id, stop](const Outcome<analysis::Analysis>& timed) {
            if (Job* running = jobs_.findUnfinished(id);
                running != nullptr && !stop.stop_requested()) {
                store::JobRecord record = running->record;
                record.analysis = timed.get();
                jobs_.saveOrDefer(*running, record);
            }
        });
}

/// The first printer that it may go to, or for a generated job the first of the size that it has.
void Preparer::startForLikelyPrinter(Job& job) {
    const store::JobRecord& record = job.record;
    for (const Printer* printer : candidatesFor(record, printers_.all())) {
        if (const Target target = targetFor(record.inputs, *printer);
            target.machine == record.madeFor) {
            start(job, target, printer->limits());
            return;
        }
    }
    start(job, {record.madeFor, record.inputs.postProcess}, {});
}

void Preparer::start(Job& job, const Target& target, const motion::Limits& limits) {
    job.slicing = isSliced(job.record.inputs) ? std::optional(0.0) : std::nullopt;
    const auto tell = [this, id = job.record.id](double done) {
        loop_.post([this, id, done] {
            if (Job* sliced = jobs_.findUnfinished(id); sliced != nullptr && sliced->slicing) {
                jobs_.noteSlicing(*sliced, done);
            }
        });
    };
    backgroundWorkers_.run<analysis::Analysis>(
        [this, folder = jobs_.folderOf(job.record), inputs = job.record.inputs, target, limits,
         tell, stop = restartWork(job)] {
            return prepare(folder, inputs, target, limits, config_, stop, {tell});
        },
        [this, id = job.record.id, target](const Outcome<analysis::Analysis>& analysis) {
            if (Job* prepared = jobs_.findUnfinished(id)) {
                finish(*prepared, target, analysis);
                onPrepared_();
            }
        });
}

void Preparer::finish(Job& job, const Target& target, const Outcome<analysis::Analysis>& analysis) {
    job.slicing.reset();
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
        if (record.analysis && problem.status() == HttpStatus::Unprocessable) {
            // Its earlier G-code still stands, and another printer may take it.
            job.attempts.insert(job.attempts.begin(), {target, std::nullopt, problem.what()});
        } else {
            record.state = JobState::Failed;
            record.error = problem.what();
        }
    }
    jobs_.saveOrDefer(job, record);
}

}  // namespace spinneret::fleet
