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
};

/// Takes a job from its upload to the state `queued`. Use it only on the main loop.
class Preparer {
public:
    /// Returns the new job's id, or throws what refused it.
    using Verdict = std::function<JobId()>;

    /// `onPrepared` is called whenever a job has left the state `preparing`.
    Preparer(serial::EventLoop& loop, Workers& quickWorkers, Jobs& jobs, Printers& printers,
             Callback onPrepared);
    Preparer(const Preparer&) = delete;
    Preparer& operator=(const Preparer&) = delete;
    ~Preparer();

    /// Checks the upload, and makes it a job that is synced to disk.
    void submit(Submission submission, std::function<void(const Verdict&)> then);

    /// Starts over with the jobs that the last run left half prepared.
    void resumeAll();

    /// Generates a queued job again, for a printer of another size.
    void remake(Job& job, const MachineLimits& machine);

private:
    void start(Job& job, const std::optional<MachineLimits>& machine);
    void finish(Job& job, const std::optional<MachineLimits>& machine,
                const Outcome<gcode::Analysis>& analysis);

    Workers& quickWorkers_;
    Jobs& jobs_;
    Printers& printers_;
    Callback onPrepared_;
    Workers backgroundWorkers_;
};

}  // namespace spinneret::fleet
