#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "server/octoprint/services.h"

namespace spinneret::octoprint {

/// The file of a job as OctoPrint shows it: the one that prints, or else the selected one.
struct ShownFile {
    std::string path;
    std::int64_t size = 0;
    std::int64_t date = 0;
    std::optional<double> seconds;
    std::optional<double> filamentMm;
    std::optional<double> filamentDiameter;
    std::string user;
};

/// What OctoPrint remembers of one printer, and Spinneret otherwise has no use for.
struct PrinterCompatState {
    std::optional<ShownFile> file;
    /// In the library. 0 is none, and then `start` repeats the last job.
    std::int64_t selectedId = 0;
    Time selectedReadAt;
    JobId job = 0;
    /// The last job that a client has asked for. It may be waiting still.
    JobId requested = 0;
    JobState jobState = JobState::Queued;
    /// Set once that job is done, until something else is selected.
    std::optional<std::int64_t> tookSeconds;
    std::string stateText = "Offline";
};

/// The state that OctoPrint's API needs beside the services. It lives only in memory.
class CompatState {
public:
    /// `printer` is 0 for an event that concerns all.
    using Listener = std::function<void(PrinterId printer, const char* type, const Json& payload)>;

    explicit CompatState(Services& services);
    CompatState(const CompatState&) = delete;
    CompatState& operator=(const CompatState&) = delete;
    ~CompatState() = default;

    /// A printer that is offline for good, if there is none with this id.
    const fleet::Printer& printer(PrinterId id) const;

    const PrinterCompatState& printerState(PrinterId id);
    void select(PrinterId id, const library::FileRecord& file);

    /// Whether a job from this path, or from below it, is on any printer.
    bool isPrinting(const std::string& path) const;

    /// Starts the job at once if its printer is ready, and else queues it. Says whether it has
    /// started, once that is known.
    Task<bool> print(PrinterId id, fleet::Submission submission, const Call& call);

    /// A token by which a push socket can take on the credentials of a login.
    std::string remember(const Credentials& credentials);
    std::optional<Credentials> recall(const std::string& token) const;

    void listen(Listener listener) {
        listener_ = std::move(listener);
    }

    void announce(PrinterId printer, const char* type, const Json& payload) const;

private:
    void followJob(const JobRecord& job);
    void followPrinter(PrinterId id);

    Services& services_;
    fleet::Printer nobody_;
    std::map<PrinterId, PrinterCompatState> printerStates_;
    /// Kept when the reservation of a printer has ended, one way or the other.
    std::map<PrinterId, Promise<>> reservations_;
    /// By the hash of their token, oldest first.
    std::deque<std::pair<std::string, Credentials>> logins_;
    Listener listener_;
};

}  // namespace spinneret::octoprint
