#include <fmt/core.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "server/api/handlers.h"
#include "server/api/views.h"

namespace spinneret::api {
namespace {

using fleet::JobId;

constexpr std::int64_t kUsualPage = 100;
constexpr std::int64_t kLargestPage = 10'000;
constexpr std::int64_t kMostPlates = 10'000;

Result showJob(Services& services, JobId id, Status status = Status::Ok) {
    return {dumpJson(viewJob(services.fleet, services.fleet.jobs().get(id))), status};
}

fleet::Callback replyWithJob(Services& services, JobId id, const Reply& reply) {
    return [&services, id, reply] {
        reply([&] { return showJob(services, id); });
    };
}

/// Without multipart, a job's files come as members of the JSON.
std::shared_ptr<fleet::Upload> uploadFromParams(Services& services, Params& params) {
    auto upload = std::make_shared<fleet::Upload>(services.data.incoming());
    params.hoist("settings", "profile");
    for (const char* role : {"file", "model", "profile", "config", "settings", "start", "end"}) {
        if (params.has(role)) {
            upload->add(role, role, params.document(role));
        }
    }
    return upload;
}

}  // namespace

Result listJobs(Services& services, Call& call) {
    const Params& params = call.params;
    const JobId before =
        params.has("before") ? params.id("before") : std::numeric_limits<JobId>::max();
    const auto limit = params.has("limit") ? params.integer("limit", 0, kLargestPage) : kUsualPage;
    Json jobs = Json::array();
    for (const fleet::Job& job : services.fleet.jobs().list(before, limit)) {
        jobs.push_back(viewJob(services.fleet, job));
    }
    return {dumpJson(jobs)};
}

Result getJob(Services& services, Call& call) {
    return showJob(services, call.params.id());
}

void createJob(Services& services, Call& call, const Reply& reply) {
    Params& params = call.params;
    params.refuseOthersThan({"file", "model", "profile", "config", "settings", "start", "end",
                             "generator", "name", "printer", "plate", "postProcess"});
    fleet::Submission submission;
    submission.upload = call.upload ? std::move(call.upload) : uploadFromParams(services, params);
    submission.generator = params.has("generator") ? params.text("generator") : "";
    submission.name = params.has("name") ? fleet::cleanName(params.text("name")) : "";
    if (params.has("printer")) {
        submission.printer = params.id("printer");
    }
    if (params.has("plate")) {
        submission.plate = params.integer("plate", 1, kMostPlates);
    }
    submission.postProcess = params.has("postProcess") ? params.list("postProcess") : "";
    services.fleet.preparer().submit(
        std::move(submission), [&services, reply](const fleet::Preparer::Verdict& verdict) {
            reply([&] { return showJob(services, verdict(), Status::Created); });
        });
}

Result deleteJob(Services& services, Call& call) {
    services.fleet.jobs().remove(call.params.id());
    return {};
}

Result getJobGcode(Services& services, Call& call) {
    const store::JobRecord job = services.fleet.jobs().requirePrepared(call.params.id());
    const auto file = std::make_shared<FileSource>(services.fleet.jobs().gcodeOf(job));
    return {.download = Download{file, file->size(), fleet::stemOf(job.name) + ".gcode"}};
}

void getThumbnail(Services& services, Call& call, const Reply& reply) {
    services.fleet.pictures().thumbnail(call.params.id(), [reply](const Outcome<fs::path>& path) {
        reply([&] {
            const auto file = std::make_shared<FileSource>(path.get());
            const bool png = readUpTo(*file, 4) == "\x89PNG";
            file->seek(0);
            return Result{.download =
                              Download{file, file->size(), "", png ? "image/png" : "image/jpeg"}};
        });
    });
}

void getToolpath(Services& services, Call& call, const Reply& reply) {
    services.fleet.pictures().toolpath(call.params.id(), [reply](const Outcome<fs::path>& path) {
        reply([&] {
            const auto file = std::make_shared<FileSource>(path.get());
            return Result{.download = Download{file, file->size(), "", "application/octet-stream"}};
        });
    });
}

void pauseJob(Services& services, Call& call, const Reply& reply) {
    services.fleet.pause(call.params.id(), replyWithJob(services, call.params.id(), reply));
}

void resumeJob(Services& services, Call& call, const Reply& reply) {
    services.fleet.resume(call.params.id(), replyWithJob(services, call.params.id(), reply));
}

void cancelJob(Services& services, Call& call, const Reply& reply) {
    services.fleet.cancel(call.params.id(), replyWithJob(services, call.params.id(), reply));
}

Result cancelObject(Services& services, Call& call) {
    call.params.refuseOthersThan({"id", "object"});
    services.fleet.cancelObject(call.params.id(),
                                static_cast<std::size_t>(call.params.id("object")));
    return showJob(services, call.params.id());
}

Result overrideJob(Services& services, Call& call) {
    services.fleet.overrideFindings(call.params.id());
    return showJob(services, call.params.id());
}

void getRecovery(Services& services, Call& call, const Reply& reply) {
    services.fleet.recoveries().offer(
        call.params.id(), [reply](const Outcome<fleet::RecoveryOffer>& offer) {
            reply([&] { return Result{dumpJson(viewRecovery(offer.get()))}; });
        });
}

void recoverJob(Services& services, Call& call, const Reply& reply) {
    const Params& params = call.params;
    params.refuseOthersThan({"id", "layer", "z"});
    const auto layer = params.has("layer")
                           ? std::optional(static_cast<std::size_t>(params.id("layer")))
                           : std::nullopt;
    const auto z = params.has("z") ? std::optional(params.number("z", 0, 5000)) : std::nullopt;
    const JobId id = params.id();
    services.fleet.recoveries().recover(id, layer, z,
                                        [&services, id, reply](const fleet::Callback& begin) {
                                            reply([&] {
                                                begin();
                                                return showJob(services, id);
                                            });
                                        });
}

}  // namespace spinneret::api
