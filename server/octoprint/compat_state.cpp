#include "server/octoprint/compat_state.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/runtime/secrets.h"
#include "core/text/strings.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

constexpr std::size_t kMostLogins = 1000;
/// The selected file may be renamed, deleted or analysed meanwhile.
constexpr std::chrono::seconds kSelectionTrusted{1};

ShownFile shownFile(const std::string& path, std::int64_t size, std::int64_t date,
                    const std::optional<analysis::Analysis>& analysis) {
    ShownFile file{path, size, date};
    if (analysis) {
        file.seconds = analysis->seconds;
        file.filamentMm = analysis->filamentMm;
        file.filamentDiameter = analysis->metadata.filamentDiameter;
    }
    return file;
}

const char* eventFor(JobState from, JobState to) {
    switch (to) {
        case JobState::Printing:
            return from == JobState::Paused ? "PrintResumed" : "PrintStarted";
        case JobState::Paused:
            return "PrintPaused";
        case JobState::Done:
            return "PrintDone";
        case JobState::Cancelled:
            return "PrintCancelled";
        default:
            return "PrintFailed";
    }
}

}  // namespace

CompatState::CompatState(Services& services) : services_(services) {
    nobody_.record.settings.name = "No printer";
    for (const auto& [id, job] : services.fleet.jobs().unfinished()) {
        followJob(job.record);
    }
    services.fleet.events().subscribe([this](const fleet::Change& change) {
        using Kind = fleet::Change::Kind;
        if (const fleet::Job* job = change.kind == Kind::Job
                                        ? services_.fleet.jobs().findUnfinished(change.id)
                                        : nullptr) {
            followJob(job->record);
        } else if (change.kind == Kind::Printer || change.kind == Kind::PrinterRemoved) {
            followPrinter(change.id);
        }
    });
}

const fleet::Printer& CompatState::printer(PrinterId id) const {
    const auto& printers = services_.fleet.printers().all();
    const auto found = printers.find(id);
    return found == printers.end() ? nobody_ : found->second;
}

const PrinterCompatState& CompatState::printerState(PrinterId id) {
    PrinterCompatState& printerState = printerStates_[id];
    const Time now = Clock::now();
    if (printerState.selectedId != 0 && !printer(id).job &&
        now - printerState.selectedReadAt > kSelectionTrusted) {
        const auto file = services_.library.tree().find(printerState.selectedId);
        printerState.selectedReadAt = now;
        printerState.file =
            file
                ? std::optional(shownFile(file->path, file->size, file->modifiedAt, file->analysis))
                : std::nullopt;
    }
    return printerState;
}

void CompatState::select(PrinterId id, const library::FileRecord& file) {
    PrinterCompatState& printerState = printerStates_[id];
    printerState.selectedId = file.id;
    printerState.selectedReadAt = {};
    printerState.tookSeconds.reset();
    announce(id, "FileSelected", viewFileEvent(file.path));
}

bool CompatState::isPrinting(const std::string& path) const {
    return std::ranges::any_of(services_.fleet.printers().all(), [&](const auto& entry) {
        const fleet::Job* job = services_.fleet.jobs().findUnfinished(entry.second.job.value_or(0));
        return job != nullptr && (job->record.libraryPath + "/").starts_with(path + "/");
    });
}

Task<bool> CompatState::print(PrinterId id, fleet::Submission submission, const Call& call) {
    submission.job.boundPrinter = id;
    submission.job.createdBy = call.caller ? call.caller->name : "";
    const Task<std::vector<JobId>> submitted =
        services_.fleet.preparer().submit(std::move(submission));
    const std::vector<JobId> ids = co_await submitted;
    const JobId job = ids.front();
    printerStates_[id].requested = job;
    if (services_.fleet.startAtOnce(job) && printer(id).reservedJob == job) {
        co_await reservations_[id].task();
    }
    co_return printer(id).job == job;
}

std::string CompatState::remember(const Credentials& credentials) {
    std::string token = secrets::randomToken();
    logins_.emplace_back(secrets::hashToken(token), credentials);
    if (logins_.size() > kMostLogins) {
        logins_.pop_front();
    }
    return token;
}

std::optional<Credentials> CompatState::recall(const std::string& token) const {
    const auto found = std::ranges::find(logins_, secrets::hashToken(token),
                                         [](const auto& login) { return login.first; });
    return found == logins_.end() ? std::nullopt : std::optional(found->second);
}

void CompatState::announce(PrinterId printer, const char* type, const Json& payload) const {
    if (listener_) {
        listener_(printer, type, payload);
    }
}

void CompatState::followJob(const JobRecord& job) {
    if (!job.printer) {
        return;
    }
    PrinterCompatState& printerState = printerStates_[*job.printer];
    if (std::exchange(printerState.job, job.id) != job.id) {
        std::error_code ignored;
        const auto size = fs::file_size(services_.fleet.jobs().gcodeOf(job), ignored);
        const auto listed = services_.library.tree().findAt(job.libraryPath);
        printerState.file =
            shownFile(job.libraryPath.empty() ? job.name : job.libraryPath,
                      ignored ? 0 : static_cast<std::int64_t>(size), job.createdAt, job.analysis);
        printerState.file->user = job.createdBy;
        printerState.selectedId = listed ? listed->id : 0;
        printerState.jobState = JobState::Queued;
        printerState.tookSeconds.reset();
    }
    const JobState before = std::exchange(printerState.jobState, job.state);
    if (before == job.state || !printerState.file) {
        return;
    }
    if (job.state == JobState::Done) {
        printerState.tookSeconds = job.finishedAt.value_or(0) - job.startedAt.value_or(0);
    }
    Json payload = viewFileEvent(printerState.file->path);
    payload["size"] = printerState.file->size;
    payload["user"] = job.createdBy;
    announce(*job.printer, eventFor(before, job.state), payload);
    followPrinter(*job.printer);
}

void CompatState::followPrinter(PrinterId id) {
    const fleet::Printer& followed = printer(id);
    const std::string state = stateText(services_.fleet, followed);
    if (const std::string before = std::exchange(printerStates_[id].stateText, state);
        before != state) {
        std::string stateId = state;
        std::ranges::transform(stateId, stateId.begin(), text::toUpper);
        announce(id, "PrinterStateChanged", {{"state_id", stateId}, {"state_string", state}});
        if (state == "Error") {
            announce(id, "Error", {{"error", errorText(services_.fleet, followed)}});
        } else if (state == "Offline" || before == "Connecting") {
            announce(id, state == "Offline" ? "Disconnected" : "Connected", Json::object());
        }
    }
    if (!followed.reservedJob && reservations_.contains(id)) {
        reservations_.extract(id).mapped().resolve();
    }
}

}  // namespace spinneret::octoprint
