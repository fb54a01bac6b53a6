#include "server/fleet/preparer.h"

#include <algorithm>

#include "core/registry/registry.h"
#include "core/runtime/secrets.h"
#include "server/fleet/matching.h"
#include "server/model/post_process_chain.h"
#include "server/model/problem.h"
#include "server/pipeline/input_check.h"

namespace spinneret::fleet {
namespace {

std::vector<MachineLimits> distinctMachines(const std::vector<const Printer*>& printers) {
    std::vector<MachineLimits> machines;
    for (const Printer* printer : printers) {
        if (std::ranges::find(machines, printer->machine()) == machines.end()) {
            machines.push_back(printer->machine());
        }
    }
    return machines;
}

std::string mainFileName(const JobInputs& inputs) {
    const std::string role(inputs.generator.empty()
                               ? pipeline::kReadyRole
                               : registry::findGenerator(inputs.generator).mainInput);
    const auto found = inputs.inputNames.find(role);
    return found == inputs.inputNames.end() ? inputs.generator : found->second;
}

/// Stops what is being done for the job, and gives the means to stop what comes next.
std::stop_source restartWork(Job& job) {
    job.preparation.request_stop();
    job.preparation = std::stop_source();
    return job.preparation;
}

JobRecord recordFor(const Submission& submission) {
    JobRecord record = submission.job;
    JobInputs sent = submission.upload->inputs(record.inputs.generator);
    record.inputs.generator = std::move(sent.generator);
    record.inputs.inputNames = std::move(sent.inputNames);
    record.name = record.name.empty() ? mainFileName(record.inputs) : record.name;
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

Preparer::Preparer(EventLoop& loop, Executor& executor, pipeline::Pipeline& pipeline,
                   JobRegistry& jobs, PrinterRegistry& printers, const ServerConfig& config,
                   std::function<void()> onPrepared)
    : loop_(loop),
      executor_(executor),
      pipeline_(pipeline),
      jobs_(jobs),
      printers_(printers),
      config_(config),
      onPrepared_(std::move(onPrepared)) {}

Task<std::vector<JobId>> Preparer::submit(Submission submission) {
    readChain(submission.job.inputs.postProcess, config_);
    if (submission.job.boundPrinter) {
        printers_.get(*submission.job.boundPrinter);
    }
    const JobRecord asked = recordFor(submission);
    std::vector<fs::path> homes(submission.copies);
    std::ranges::generate(homes,
                          [this] { return jobs_.folderOf({.folder = secrets::randomToken()}); });

    const auto checkAndKeep = [&config = config_, folder = submission.upload->folder(), asked,
                               homes, contents = jobs_.contents(),
                               machines = distinctMachines(candidatesFor(asked, printers_.all()))](
                                  const WorkContext& work) {
        JobRecord checked = asked;
        checked.madeFor = pipeline::checkInputs(folder, asked.inputs, machines, config, work);
        if (asked.inputs.generator.empty() && asked.content.empty()) {
            checked.content = contents.keep(folder / pipeline::kReadyRole);
        }
        settleDurably(folder, homes);
        return checked;
    };
    try {
        const JobRecord checked = co_await executor_.run(WorkPriority::Request, checkAndKeep);
        std::vector<JobRecord> records;
        for (const fs::path& home : homes) {
            records.push_back(checked);
            records.back().folder = home.filename();
        }
        co_return enterAll(std::move(records));
    } catch (const std::exception&) {
        removeAll(homes);
        throw;
    }
}

std::vector<JobId> Preparer::enterAll(std::vector<JobRecord> records) {
    if (const auto printer = records.front().boundPrinter) {
        printers_.get(*printer);
    }
    std::vector<JobId> ids = jobs_.add(std::move(records));
    for (const JobId id : ids) {
        startForLikelyPrinter(*jobs_.findUnfinished(id));
    }
    return ids;
}

Submission Preparer::repeat(JobId id) {
    const JobRecord job = jobs_.get(id).record;
    Submission again{std::make_shared<pipeline::Upload>(jobs_.incoming()),
                     {.name = job.name,
                      .boundPrinter = job.boundPrinter,
                      .inputs = job.inputs,
                      .queuePosition = {.tags = job.queuePosition.tags},
                      .content = job.content,
                      .libraryPath = job.libraryPath,
                      .madeFromRecipe = job.madeFromRecipe}};
    for (const auto& [role, name] : job.inputs.inputNames) {
        again.upload->share(role, name, jobs_.folderOf(job) / role);
    }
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
            JobRecord record = job.after(JobEvent::Remake);
            record.analysis.reset();
            jobs_.save(job, record);
            startForLikelyPrinter(job);
        }
    }
}

void Preparer::remake(Job& job, const Printer& printer) {
    jobs_.save(job, job.after(JobEvent::Remake));
    start(job, targetFor(job.record.inputs, printer), printer.limits());
}

Task<> Preparer::retimeFor(Job& job, const Printer& printer) {
    const auto& analysis = job.record.analysis;
    if (!analysis || (analysis->forecast.limits == printer.limits() &&
                      !analysis->forecast.timeline.points().empty())) {
        co_return;
    }
    const JobId id = job.record.id;
    const std::stop_source stop = restartWork(job);
    const auto retime = [gcode = jobs_.gcodeOf(job.record), old = *analysis,
                         limits = printer.limits()](const WorkContext& work) {
        return pipeline::retime(gcode, old, limits, work.stop);
    };
    try {
        analysis::Analysis timed = co_await executor_.run(WorkPriority::Job, retime, stop);
        if (Job* running = jobs_.findUnfinished(id); running != nullptr && !stop.stop_requested()) {
            JobRecord record = running->record;
            record.analysis = std::move(timed);
            jobs_.saveOrDefer(*running, record);
        }
    } catch (const std::exception&) {
        if (!stop.stop_requested()) {
            throw;
        }
    }
}

/// The first printer that it may go to, or for a generated job the first of the size that it has.
void Preparer::startForLikelyPrinter(Job& job) {
    const JobRecord& record = job.record;
    for (const Printer* printer : candidatesFor(record, printers_.all())) {
        if (const pipeline::Target target = targetFor(record.inputs, *printer);
            target.machine == record.madeFor) {
            start(job, target, printer->limits());
            return;
        }
    }
    start(job, {record.madeFor, record.inputs.postProcess}, {});
}

Task<> Preparer::start(Job& job, pipeline::Target target, motion::Limits limits) {
    const JobId id = job.record.id;
    job.slicing = pipeline::isSliced(job.record.inputs) ? std::optional(0.0) : std::nullopt;
    const auto onSlicing = [this, id](double done) {
        loop_.post([this, id, done] {
            if (Job* sliced = jobs_.findUnfinished(id); sliced != nullptr && sliced->slicing) {
                jobs_.noteSlicing(*sliced, done);
            }
        });
    };
    const pipeline::Order order{jobs_.folderOf(job.record), job.record.inputs, target, limits,
                                job.record.content,         onSlicing};
    const auto prepare = [&pipeline = pipeline_, order](const WorkContext& work) {
        return pipeline.prepare(order, work).analysis;
    };
    const std::stop_source stop = restartWork(job);

    std::optional<analysis::Analysis> analysis;
    try {
        analysis = co_await executor_.run(WorkPriority::Job, prepare, stop);
    } catch (const std::exception& error) {
        if (Job* failed = jobs_.findUnfinished(id)) {
            noteFailure(*failed, target, Problem::from(error));
        }
    }
    if (Job* prepared = jobs_.findUnfinished(id); prepared != nullptr && analysis) {
        notePrepared(*prepared, target, std::move(*analysis));
    }
    onPrepared_();
}

void Preparer::notePrepared(Job& job, const pipeline::Target& target, analysis::Analysis analysis) {
    job.slicing.reset();
    if (job.record.analysis) {
        job.attempts.insert(job.attempts.begin(), {job.target(), job.record.analysis});
    }
    JobRecord record = job.after(JobEvent::Prepared);
    record.analysis = std::move(analysis);
    record.madeFor = target.machine;
    record.processedBy = target.chain;
    jobs_.saveOrDefer(job, record);
}

void Preparer::noteFailure(Job& job, const pipeline::Target& target, const Problem& problem) {
    job.slicing.reset();
    if (job.record.analysis && problem.status() == HttpStatus::Unprocessable) {
        // Its earlier G-code still stands, and another printer may take it.
        job.attempts.insert(job.attempts.begin(), {target, std::nullopt, problem.what()});
        jobs_.saveOrDefer(job, job.after(JobEvent::Prepared));
        return;
    }
    JobRecord record = job.after(JobEvent::Fail);
    record.error = problem.what();
    jobs_.saveOrDefer(job, record);
}

}  // namespace spinneret::fleet
