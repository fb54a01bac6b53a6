#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/runtime/executor.h"
#include "server/fleet/job_registry.h"
#include "server/fleet/printer_registry.h"
#include "server/model/problem.h"
#include "server/pipeline/pipeline.h"
#include "server/pipeline/upload.h"

namespace spinneret::fleet {

/// A request to print something.
struct Submission {
    std::shared_ptr<pipeline::Upload> upload;
    /// As it is asked for. Its files go by the upload, as do its generator and its name if they are
    /// empty.
    JobRecord job;
    std::size_t copies = 1;
};

/// Takes a job from its upload to the state `queued`. Use it only on the main loop.
class Preparer {
public:
    /// `onPrepared` is called whenever a job has left the state `preparing`.
    Preparer(EventLoop& loop, Executor& executor, pipeline::Pipeline& pipeline, JobRegistry& jobs,
             PrinterRegistry& printers, const ServerConfig& config,
             std::function<void()> onPrepared);

    /// Checks the upload, and makes it a job that is synced to disk. Gives the id of each copy.
    Task<std::vector<JobId>> submit(Submission submission);

    /// What is needed to print any job again, as it was asked for. Throws Problem.
    Submission repeat(JobId id);

    /// Starts over with the jobs that the last run left half prepared, and brings the analyses of
    /// an earlier release up to date.
    void resumeAll();

    /// Makes a queued job's G-code again, for a printer of another size or with another chain.
    void remake(Job& job, const Printer& printer);

    /// Works out a job's times anew if they were for other limits. The print does not wait for it.
    Task<> retimeFor(Job& job, const Printer& printer);

private:
    std::vector<JobId> enterAll(std::vector<JobRecord> records);
    void startForLikelyPrinter(Job& job);
    Task<> start(Job& job, pipeline::Target target, motion::Limits limits);
    void notePrepared(Job& job, const pipeline::Target& target, analysis::Analysis analysis);
    void noteFailure(Job& job, const pipeline::Target& target, const Problem& problem);

    EventLoop& loop_;
    Executor& executor_;
    pipeline::Pipeline& pipeline_;
    JobRegistry& jobs_;
    PrinterRegistry& printers_;
    const ServerConfig& config_;
    std::function<void()> onPrepared_;
};

}  // namespace spinneret::fleet
