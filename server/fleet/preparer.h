#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/runtime/workers.h"
#include "server/fleet/job_registry.h"
#include "server/fleet/printer_registry.h"
#include "server/pipeline/upload.h"

namespace spinneret::fleet {

/// A request to print something.
struct Submission {
    std::shared_ptr<Upload> upload;
    /// Empty to go by the files.
    std::string generator;
    /// Empty to use the main file's name.
    std::string name;
    std::optional<PrinterId> printer;
    std::optional<std::uint64_t> plate;
    std::string postProcess;
    std::string material;
    store::QueuePosition queuePosition;
    std::size_t copies = 1;
    /// Set if its ready G-code is among the stored contents already.
    std::string content;
    std::string libraryPath;
    std::string madeFromRecipe;
    std::string createdBy;
};

/// Takes a job from its upload to the state `queued`. Use it only on the main loop.
class Preparer {
public:
    /// Returns the id of each copy, or throws what refused them.
    using Verdict = std::function<std::vector<JobId>()>;

    /// `onPrepared` is called whenever a job has left the state `preparing`.
    Preparer(EventLoop& loop, Workers& quickWorkers, JobRegistry& jobs, PrinterRegistry& printers,
             const ServerConfig& config, Callback onPrepared);
    Preparer(const Preparer&) = delete;
    Preparer& operator=(const Preparer&) = delete;
    ~Preparer();

    /// Checks the upload, and makes it a job that is synced to disk.
    void submit(Submission submission, std::function<void(const Verdict&)> then);

    /// What is needed to print any job again, as it was asked for. Throws Problem.
    Submission repeat(JobId id, const fs::path& incomingFolder);

    /// Starts over with the jobs that the last run left half prepared, and brings the analyses of
    /// an earlier release up to date.
    void resumeAll();

    /// Makes a queued job's G-code again, for a printer of another size or with another chain.
    void remake(Job& job, const Printer& printer);

    /// Works out a job's times anew if they were for other limits. The print does not wait for it.
    void retimeFor(Job& job, const Printer& printer);

private:
    std::vector<JobId> enterAll(std::vector<store::JobRecord> records);
    void startForLikelyPrinter(Job& job);
    void start(Job& job, const Target& target, const motion::Limits& limits);
    void finish(Job& job, const Target& target, const Outcome<analysis::Analysis>& analysis);

    EventLoop& loop_;
    Workers& quickWorkers_;
    JobRegistry& jobs_;
    PrinterRegistry& printers_;
    const ServerConfig& config_;
    Callback onPrepared_;
    Workers backgroundWorkers_;
};

}  // namespace spinneret::fleet
