#include "server/features/jobs/routes.h"

#include "server/features/jobs/submitting.h"
#include "server/features/jobs/views.h"
#include "server/model/file_names.h"

namespace spinneret::jobs {
namespace {

using namespace schema;

using fleet::RecoveryOffer;

Json viewLayerHeights(const RecoveryOffer& offer) {
    Json heights = Json::array();
    std::ranges::transform(offer.layers, std::back_inserter(heights), &gcode::LayerStart::z);
    return heights;
}

// clang-format off
const View<RecoveryOffer> kRecovery("Recovery", {
    {"layer", &RecoveryOffer::layer, nullable(integer()), "The layer that was being printed, from 1"},
    {"z", &RecoveryOffer::nozzleZ, nullable(decimal()), "The height that the nozzle was last sent to"},
    {"layerHeights", viewLayerHeights, listOf(decimal())},
});
// clang-format on

Json getJob(fleet::Fleet& fleet, Call& call) {
    return viewJob(fleet, fleet.jobs().get(call.id()));
}

Result listJobs(fleet::Fleet& fleet, Call& call) {
    // One at a time: as a tree, a long queue would take ten times the memory of its text.
    std::string jobs = "[";
    const JobId before = call.find<JobId>("before").value_or(INT64_MAX);
    fleet.jobs().forEach(before, call.get<std::int64_t>("limit"), [&](const fleet::Job& job) {
        jobs += jobs.size() > 1 ? "," : "";
        jobs += dumpJson(viewJob(fleet, job));
    });
    return {std::move(jobs) + "]"};
}

Json listQueue(fleet::Fleet& fleet, Call& call) {
    const auto& queue = fleet.jobs().queue();
    const auto first = call.get<std::int64_t>("offset");
    const std::int64_t end = first + call.get<std::int64_t>("limit");
    Json jobs = Json::array();
    std::int64_t index = 0;
    for (auto place = queue.begin(); place != queue.end() && index < end; ++place, ++index) {
        if (index >= first) {
            jobs.push_back(viewJob(fleet, *place->second));
        }
    }
    return {{"total", queue.size()}, {"jobs", jobs}};
}

Task<Json> createJob(fleet::Fleet& fleet, presets::SlicePresets& presets, Call& call) {
    fleet::Submission submission{takeInputs(presets, call)};
    submission.job.inputs.generator = call.find<std::string>("generator").value_or("");
    return submit(fleet, call, std::move(submission));
}

Task<Json> reprintJob(fleet::Fleet& fleet, Call& call) {
    return submit(fleet, call, fleet.preparer().repeat(call.id()));
}

Json updateJob(fleet::Fleet& fleet, Call& call) {
    fleet::JobRegistry& jobs = fleet.jobs();
    const fleet::Job& job = jobs.require(call.id(), "changed", isWaiting);
    JobRecord record = job.record;
    if (const auto other = call.find<JobId>("before")) {
        record.queuePosition =
            jobs.positionBefore(job, jobs.require(*other, "overtaken", isWaiting));
    }
    record = jobTable().change(std::move(record), call.params);
    fleet.updateQueuePosition(call.id(), record.queuePosition, record.boundPrinter);
    return getJob(fleet, call);
}

void deleteJob(fleet::JobRegistry& jobs, Call& call) {
    jobs.remove(call.id());
}

Download getGcode(fleet::JobRegistry& jobs, Call& call) {
    const JobRecord job = jobs.requirePrepared(call.id());
    return downloadOfFile(jobs.gcodeOf(job), kTextType, stemOf(job.name) + ".gcode");
}

Task<Download> getThumbnail(fleet::JobRegistry& jobs, pipeline::ThumbnailCache& thumbnails,
                            Call& call) {
    const JobRecord job = jobs.requirePrepared(call.id());
    return downloadOfImage(thumbnails.thumbnail(jobs.folderOf(job), job));
}

Task<Download> getToolpath(fleet::JobRegistry& jobs, pipeline::ThumbnailCache& thumbnails,
                           Call& call) {
    const JobRecord job = jobs.requirePrepared(call.id());
    const fs::path toolpath = co_await thumbnails.toolpath(jobs.folderOf(job), job);
    co_return downloadOfFile(toolpath, kBinaryType);
}

Task<Json> pauseJob(fleet::Fleet& fleet, Call& call) {
    co_await fleet.pause(call.id());
    co_return getJob(fleet, call);
}

Task<Json> resumeJob(fleet::Fleet& fleet, Call& call) {
    co_await fleet.resume(call.id());
    co_return getJob(fleet, call);
}

Task<Json> cancelJob(fleet::Fleet& fleet, Call& call) {
    co_await fleet.cancel(call.id());
    co_return getJob(fleet, call);
}

Json cancelObject(fleet::Fleet& fleet, Call& call) {
    fleet.cancelObject(call.id(), call.get<std::size_t>("object"));
    return getJob(fleet, call);
}

Json overrideFindings(fleet::Fleet& fleet, Call& call) {
    fleet.overrideFindings(call.id());
    return getJob(fleet, call);
}

Task<Json> getRecovery(fleet::Fleet& fleet, Call& call) {
    const RecoveryOffer offer = co_await fleet.recoveries().offer(call.id());
    co_return kRecovery.view(offer);
}

Task<Json> recoverJob(fleet::Fleet& fleet, Call& call) {
    const auto layer = call.find<std::size_t>("layer");
    const auto z = call.find<double>("z");
    co_await fleet.recoveries().recover(call.id(), layer, z);
    co_return getJob(fleet, call);
}

}  // namespace

void addRoutes(Routes& routes, fleet::Fleet& fleet, presets::SlicePresets& presets,
               pipeline::ThumbnailCache& thumbnails) {
    const Type job = jobType();
    const Field before{"before", integer(), "A job to go just ahead of, at its priority"};

    routes
        .add("GET", "/jobs", "jobs.list", Role::Viewer,
             "Every unfinished job and the newest finished ones, oldest first")
        .takes({limitField("How many finished jobs"), beforeField()})
        .answers(listOf(job))
        .handledBy(listJobs, fleet);
    routes
        .add("GET", "/queue", "queue.list", Role::Viewer,
             "The waiting jobs, the next to start first")
        .takes({offsetField(), limitField()})
        .answers(object({{"total", integer()}, {"jobs", listOf(job)}}))
        .handledBy(listQueue, fleet);
    routes
        .add("POST", "/jobs", "jobs.create", Role::Operator,
             "Queue a job. It is synced to disk before the answer")
        .takesOnly(inputFields() + printOptions(), "JobRequest")
        .withFiles("JobForm")
        .creates(job)
        .handledBy(createJob, fleet, presets);
    routes.add("GET", "/jobs/{id}", "jobs.get", Role::Viewer, "One job")
        .answers(job)
        .handledBy(getJob, fleet);
    routes
        .add("PATCH", "/jobs/{id}", "jobs.update", Role::Operator,
             "Change where a waiting job stands, and which printers it is for")
        .takesOnly(jobTable().requestFields(kWhileQueued) + Fields{before})
        .answers(job)
        .handledBy(updateJob, fleet);
    routes
        .add("DELETE", "/jobs/{id}", "jobs.delete", Role::Operator,
             "Delete a finished job and its files")
        .handledBy(deleteJob, fleet.jobs());
    routes.add("POST", "/jobs/{id}/reprint", "jobs.reprint", Role::Operator, "Queue a job again")
        .takesOnly(printOptions(), "PrintOptions")
        .creates(job)
        .handledBy(reprintJob, fleet);

    routes
        .add("GET", "/jobs/{id}/gcode", "jobs.gcode", Role::Viewer,
             "The G-code as it will be printed")
        .sends({kTextType})
        .handledBy(getGcode, fleet.jobs());
    routes
        .add("GET", "/jobs/{id}/thumbnail", "jobs.thumbnail", Role::Viewer,
             "The slicer's thumbnail of the job, or else one drawn from its G-code")
        .sends({"image/png", "image/jpeg"})
        .handledBy(getThumbnail, fleet.jobs(), thumbnails);
    routes
        .add("GET", "/jobs/{id}/toolpath", "jobs.toolpath", Role::Viewer,
             "Every move in a compact binary form, which docs/jobs.md describes")
        .sends({kBinaryType})
        .handledBy(getToolpath, fleet.jobs(), thumbnails);

    routes.add("POST", "/jobs/{id}/pause", "jobs.pause", Role::Operator, "Retract, lift and park")
        .answers(job)
        .handledBy(pauseJob, fleet);
    routes
        .add("POST", "/jobs/{id}/resume", "jobs.resume", Role::Operator,
             "Go back to where the job paused, and go on")
        .answers(job)
        .handledBy(resumeJob, fleet);
    routes
        .add("POST", "/jobs/{id}/cancel", "jobs.cancel", Role::Operator,
             "End the job, with heaters and fan off")
        .answers(job)
        .handledBy(cancelJob, fleet);
    routes
        .add("POST", "/jobs/{id}/cancel-object", "jobs.cancelObject", Role::Operator,
             "Leave one object out from now on")
        .takesOnly({{"object", integer(), "Its id in the analysis", kRequired}})
        .answers(job)
        .handledBy(cancelObject, fleet);
    routes
        .add("POST", "/jobs/{id}/override", "jobs.override", Role::Operator,
             "Let a job start in spite of the errors that can be overridden")
        .answers(job)
        .handledBy(overrideFindings, fleet);
    routes
        .add("GET", "/jobs/{id}/recovery", "jobs.recovery", Role::Viewer,
             "Where an interrupted job could go on")
        .answers(kRecovery.type())
        .handledBy(getRecovery, fleet);
    routes
        .add("POST", "/jobs/{id}/recover", "jobs.recover", Role::Operator,
             "Heat, declare Z, lift, home X and Y, and go on from a layer")
        .takesOnly({{"layer", integer()}, {"z", number(0, 5000), "Where the nozzle stands now"}})
        .answers(job)
        .handledBy(recoverJob, fleet);
}

}  // namespace spinneret::jobs
