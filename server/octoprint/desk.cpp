#include "server/octoprint/desk.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/octoprint/shapes.h"
#include "core/runtime/secrets.h"

namespace spinneret::octoprint {
namespace {

using store::JobState;

constexpr std::size_t kMostLogins = 1000;
/// The selected file may be renamed, deleted or analysed meanwhile.
constexpr std::chrono::seconds kSelectionTrusted{1};

ShownFile shownFile(const std::string& path, std::int64_t size, std::int64_t date,
                    const std::optional<gcode::Analysis>& analysis) {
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

Desk::Desk(api::Services& services) : services_(services) {
    nobody_.record.settings.name = "No printer";
    for (const auto& [id, job] : services.fleet.jobs().unfinished()) {
        followJob(job.record);
    }
    services.fleet.news().subscribe([this](const fleet::Change& change) {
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

const fleet::Printer& Desk::printer(PrinterId id) const {
    const auto& printers = services_.fleet.printers().all();
    const auto found = printers.find(id);
    return found == printers.end() ? nobody_ : found->second;
}

const Station& Desk::station(PrinterId id) {
    Station& station = stations_[id];
    const serial::Time now = serial::Clock::now();
    if (station.selectedId != 0 && !printer(id).job &&
        now - station.selectedReadAt > kSelectionTrusted) {
        const auto file = store::loadFile(services_.data.database(), station.selectedId);
        station.selectedReadAt = now;
        station.file =
            file
                ? std::optional(shownFile(file->path, file->size, file->modifiedAt, file->analysis))
                : std::nullopt;
    }
    return station;
}

void Desk::select(PrinterId id, const library::FileRecord& file) {
    Station& station = stations_[id];
    station.selectedId = file.id;
    station.selectedReadAt = {};
    station.tookSeconds.reset();
    announce(id, "FileSelected", viewFileEvent(file.path));
}

bool Desk::isPrinting(const std::string& path) const {
    return std::ranges::any_of(services_.fleet.printers().all(), [&](const auto& entry) {
        const fleet::Job* job = services_.fleet.jobs().findUnfinished(entry.second.job.value_or(0));
        return job != nullptr && (job->record.libraryPath + "/").starts_with(path + "/");
    });
}

void Desk::print(PrinterId id, fleet::Submission submission, const api::Call& call,
                 std::function<void(const std::function<bool()>& started)> then) {
    submission.printer = id;
    submission.createdBy = call.caller ? call.caller->name : "";
    const auto claim = [this, id, then = std::move(then)](const fleet::Preparer::Verdict& verdict) {
        try {
            const fleet::JobId job = verdict().front();
            stations_[id].requested = job;
            const auto settle = [this, id, job, then] {
                then([&] { return printer(id).job == job; });
            };
            if (services_.fleet.startAtOnce(job) && printer(id).claimant == job) {
                claims_[id] = settle;
            } else {
                settle();
            }
        } catch (const std::exception& error) {
            then([&]() -> bool { throw Problem::from(error); });
        }
    };
    services_.fleet.preparer().submit(std::move(submission), claim);
}

std::string Desk::remember(const auth::Credentials& credentials) {
    std::string token = secrets::randomToken();
    logins_.emplace_back(secrets::hashToken(token), credentials);
    if (logins_.size() > kMostLogins) {
        logins_.pop_front();
    }
    return token;
}

std::optional<auth::Credentials> Desk::recall(const std::string& token) const {
    const auto found = std::ranges::find(logins_, secrets::hashToken(token),
                                         [](const auto& login) { return login.first; });
    return found == logins_.end() ? std::nullopt : std::optional(found->second);
}

void Desk::announce(PrinterId printer, const char* type, const Json& payload) const {
    if (listener_) {
        listener_(printer, type, payload);
    }
}

void Desk::followJob(const store::JobRecord& job) {
    if (!job.printer) {
        return;
    }
    Station& station = stations_[*job.printer];
    if (std::exchange(station.job, job.id) != job.id) {
        std::error_code ignored;
        const auto size = fs::file_size(services_.fleet.jobs().gcodeOf(job), ignored);
        const auto listed = store::loadFileAt(services_.data.database(), job.libraryPath);
        station.file =
            shownFile(job.libraryPath.empty() ? job.name : job.libraryPath,
                      ignored ? 0 : static_cast<std::int64_t>(size), job.createdAt, job.analysis);
        station.file->user = job.createdBy;
        station.selectedId = listed ? listed->id : 0;
        station.jobState = JobState::Queued;
        station.tookSeconds.reset();
    }
    const JobState before = std::exchange(station.jobState, job.state);
    if (before == job.state || !station.file) {
        return;
    }
    if (job.state == JobState::Done) {
        station.tookSeconds = job.finishedAt.value_or(0) - job.startedAt.value_or(0);
    }
    Json payload = viewFileEvent(station.file->path);
    payload["size"] = station.file->size;
    payload["user"] = job.createdBy;
    announce(*job.printer, eventFor(before, job.state), payload);
    followPrinter(*job.printer);
}

void Desk::followPrinter(PrinterId id) {
    const fleet::Printer& followed = printer(id);
    const std::string state = stateText(services_.fleet, followed);
    if (const std::string before = std::exchange(stations_[id].stateText, state); before != state) {
        std::string stateId = state;
        std::ranges::transform(stateId, stateId.begin(), text::toUpper);
        announce(id, "PrinterStateChanged", {{"state_id", stateId}, {"state_string", state}});
        if (state == "Error") {
            announce(id, "Error", {{"error", errorText(services_.fleet, followed)}});
        } else if (state == "Offline" || before == "Connecting") {
            announce(id, state == "Offline" ? "Disconnected" : "Connected", Json::object());
        }
    }
    if (auto claim = followed.claimant ? decltype(claims_)::node_type() : claims_.extract(id)) {
        claim.mapped()();
    }
}

}  // namespace spinneret::octoprint
