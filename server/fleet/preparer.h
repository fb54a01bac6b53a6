#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "server/fleet/jobs.h"
#include "server/fleet/printers.h"
#include "server/fleet/upload.h"
#include "server/support/workers.h"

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
};

/// Takes a job from its upload to the state `queued`. Use it only on the main loop.
class Preparer {
public:
    /// Returns the new job's id, or throws what refused it.
    using Verdict = std::function<JobId()>;

    /// `onPrepared` is called whenever a job has left the state `preparing`.
    Preparer(serial::EventLoop& loop, Workers& quickWorkers, Jobs& jobs, Printers& printers,
             const ServerConfig& config, Callback onPrepared);
    Preparer(const Preparer&) = delete;
    Preparer& operator=(const Preparer&) = delete;
    ~Preparer();

    /// Checks the upload, and makes it a job that is synced to disk.
    void submit(Submission submission, std::function<void(const Verdict&)> then);

    /// Starts over with the jobs that the last run left half prepared, and brings the analyses of
    /// an earlier release up to date.
    void resumeAll();

    /// Makes a queued job's G-code again, for a printer of another size or with another chain.
    void remake(Job& job, const Printer& printer);

    /// Works out a job's times anew if they were for other limits. The print does not wait for it.
    void retimeFor(Job& job, const Printer& printer);

private:
    void startForLikelyPrinter(Job& job);
    void start(Job& job, const Target& target, const motion::Limits& limits);
    void finish(Job& job, const Target& target, const Outcome<gcode::Analysis>& analysis);

    Workers& quickWorkers_;
    Jobs& jobs_;
    Printers& printers_;
    const ServerConfig& config_;
    Callback onPrepared_;
    Workers backgroundWorkers_;
};

}  // namespace spinneret::fleet
