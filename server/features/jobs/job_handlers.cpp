#include <fmt/core.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/api/handlers.h"
#include "server/features/presets/slice_preset_store.h"
#include "server/features/printers/views.h"

namespace spinneret::api {
namespace {

using fleet::JobId;

constexpr std::int64_t kUsualPage = 100;
constexpr std::int64_t kLargestPage = 10'000;
constexpr std::int64_t kMostPlates = 10'000;
constexpr std::int64_t kMostCopies = 1000;
constexpr std::int64_t kHighestPriority = 1000;

Result showJob(Services& services, JobId id, HttpStatus status = HttpStatus::Ok) {
    return {dumpJson(viewJob(services.fleet, services.fleet.jobs().get(id))), status};
}

fleet::Callback replyWithJob(Services& services, JobId id, const Reply& reply) {
    return [&services, id, reply] {
        reply([&] { return showJob(services, id); });
    };
}

std::optional<fleet::PrinterId> printerOr(const Params& params,
                                          std::optional<fleet::PrinterId> absent) {
    if (!params.mentions("printer")) {
        return absent;
    }
    return params.has("printer") ? std::optional(params.id("printer")) : std::nullopt;
}

void readQueuePosition(const Params& params, store::QueuePosition& queuePosition) {
    if (params.has("priority")) {
        queuePosition.priority = params.integer("priority", -kHighestPriority, kHighestPriority);
    }
    queuePosition.held = params.flagOr("held", queuePosition.held);
    if (params.mentions("tags")) {
        queuePosition.tags = params.tags();
    }
}

}  // namespace

std::int64_t pageLimit(const Params& params) {
    return params.has("limit") ? params.integer("limit", 0, kLargestPage) : kUsualPage;
}

std::int64_t pageOffset(const Params& params) {
    return params.has("offset") ? params.id("offset") : 0;
}

/// Without multipart, the files come as members of the JSON.
std::shared_ptr<fleet::Upload> takeUpload(Services& services, Call& call) {
    std::shared_ptr<fleet::Upload> upload = std::move(call.upload);
    if (!upload) {
        upload =
            std::make_shared<fleet::Upload>(services.data.incoming(), services.config.reserveBytes);
        call.params.hoist("settings", "profile");
        for (const char* role : fleet::kInputRoles) {
            if (call.params.has(role)) {
                upload->add(role, role, call.params.document(role));
            }
        }
    }
    // The job keeps them as they are now, so that it can always be made again.
    if (const std::string names = call.params.has("presets") ? call.params.list("presets") : "";
        !names.empty()) {
        upload->add("presets", "presets",
                    store::joinSlicePresets(services.data.database(), text::split(names, ",")));
    }
    return upload;
}

void submitJob(Services& services, const Call& call, fleet::Submission submission,
               std::vector<std::string> otherFields, const Reply& reply) {
    const Params& params = call.params;
    otherFields.insert(otherFields.end(), {"name", "printer", "plate", "postProcess", "material",
                                           "copies", "priority", "held", "tags"});
    params.refuseOthersThan(otherFields);
    submission.name = params.has("name") ? fleet::cleanName(params.text("name")) : submission.name;
    submission.printer = printerOr(params, submission.printer);
    if (params.has("plate")) {
        submission.plate = params.integer("plate", 1, kMostPlates);
    }
    submission.postProcess =
        params.has("postProcess") ? params.list("postProcess") : submission.postProcess;
    submission.material = params.has("material") ? params.label("material") : submission.material;
    submission.copies = params.has("copies")
                            ? static_cast<std::size_t>(params.integer("copies", 1, kMostCopies))
                            : 1;
    submission.createdBy = call.caller ? call.caller->name : "";
    readQueuePosition(params, submission.queuePosition);
    const auto answer = [&services, reply](const fleet::Preparer::Verdict& verdict) {
        reply([&] {
            const std::vector<JobId> ids = verdict();
            Json view = viewJob(services.fleet, services.fleet.jobs().get(ids.front()));
            if (ids.size() > 1) {
                view["copies"] = ids;
            }
            return Result{dumpJson(view), HttpStatus::Created};
        });
    };
    services.fleet.preparer().submit(std::move(submission), answer);
}

Result listJobs(Services& services, Call& call) {
    const Params& params = call.params;
    const JobId before =
        params.has("before") ? params.id("before") : std::numeric_limits<JobId>::max();
    // One at a time: as a tree, a long queue would take ten times the memory of its text.
    std::string jobs = "[";
    services.fleet.jobs().forEach(before, pageLimit(params), [&](const fleet::Job& job) {
        jobs += jobs.size() > 1 ? "," : "";
        jobs += dumpJson(viewJob(services.fleet, job));
    });
    return {std::move(jobs) + "]"};
}

Result getJob(Services& services, Call& call) {
    return showJob(services, call.params.id());
}

void createJob(Services& services, Call& call, const Reply& reply) {
    fleet::Submission submission{takeUpload(services, call)};
    submission.generator = call.params.has("generator") ? call.params.text("generator") : "";
    std::vector<std::string> fields(fleet::kInputRoles.begin(), fleet::kInputRoles.end());
    fields.insert(fields.end(), {"generator", "presets"});
    submitJob(services, call, std::move(submission), fields, reply);
}

void reprintJob(Services& services, Call& call, const Reply& reply) {
    submitJob(services, call,
              services.fleet.preparer().repeat(call.params.id(), services.data.incoming()), {"id"},
              reply);
}

Result updateJob(Services& services, Call& call) {
    const Params& params = call.params;
    params.refuseOthersThan({"id", "priority", "held", "tags", "printer", "before"});
    fleet::JobRegistry& jobs = services.fleet.jobs();
    const fleet::Job& job = jobs.require(params.id(), "changed", store::isWaiting);
    store::QueuePosition queuePosition = job.record.queuePosition;
    if (params.has("before")) {
        queuePosition = jobs.positionBefore(
            job, jobs.require(params.id("before"), "overtaken", store::isWaiting));
    }
    readQueuePosition(params, queuePosition);
    services.fleet.updateQueuePosition(params.id(), queuePosition,
                                       printerOr(params, job.record.boundPrinter));
    return showJob(services, params.id());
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

fleet::ThumbnailCache::Then replyWithPicture(const Reply& reply) {
    return [reply](const Outcome<fs::path>& path) {
        reply([&] {
            const auto file = std::make_shared<FileSource>(path.get());
            const bool png = readUpTo(*file, 4) == "\x89PNG";
            file->seek(0);
            return Result{.download =
                              Download{file, file->size(), "", png ? "image/png" : "image/jpeg"}};
        });
    };
}

void getThumbnail(Services& services, Call& call, const Reply& reply) {
    services.fleet.pictures().thumbnail(call.params.id(), replyWithPicture(reply));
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
