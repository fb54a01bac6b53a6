#include "server/features/jobs/views.h"

#include "server/model/analysis_view.h"

namespace spinneret::jobs {
namespace {

using namespace schema;

struct ShownJob {
    const fleet::Job& job;
    const JobRecord& record;
    fleet::Fleet::JobEstimate estimate;
};

Json viewSecondsLeft(const ShownJob& shown) {
    if (shown.record.state == JobState::Done) {
        return 0;
    }
    return shown.estimate.secondsLeft ? Json(std::ceil(*shown.estimate.secondsLeft)) : Json();
}

Json viewLine(const ShownJob& shown) {
    const std::uint64_t line = shown.job.progress.line();
    const bool known = line > 0 && line != serial::JobProgress::kAllSent;
    return known && isRunning(shown.record.state) ? Json(line) : Json();
}

Json viewJobAnalysis(const ShownJob& shown) {
    const JobRecord& record = shown.record;
    return record.analysis
               ? viewAnalysis(*record.analysis, shown.estimate.findings, record.cancelledObjects)
               : Json();
}

/// What is worked out. What is only stored comes from jobTable().
const View<ShownJob>& derivedView() {
    using Shown = const ShownJob&;
    // clang-format off
    static const View<ShownJob> view(nullptr, {
        {"printer", [](Shown shown) { return shown.record.printer ? shown.record.printer : shown.record.boundPrinter; },
         nullable(integer()), "The printer that took it, or else the one that was asked for"},
        {"progress", [](Shown shown) { return shown.record.progress; }, decimal(1e6), "Of the time in motion"},
        {"secondsLeft", viewSecondsLeft, nullable(number()), "With the heating that is still to come"},
        {"slicing", [](Shown shown) { return shown.record.state == JobState::Preparing ? shown.job.slicing : std::nullopt; },
         nullable(number()), "From 0 to 1, while its model is being sliced"},
        {"line", viewLine, nullable(integer()), "The newest line of its G-code that has been sent, while it runs and has lines left"},
        {"waitingFor", [](Shown shown) { return shown.estimate.wait.reason; }, nullable(string()), "Why a queued job has not started"},
        {"overridable", [](Shown shown) { return shown.estimate.wait.overridable; }, boolean(), "Whether an override would let it start"},
        {"position", [](Shown shown) { return std::get<1>(fleet::JobRegistry::placeOf(shown.record)); },
         number(), "Lower goes first, within one priority"},
        {"postProcess", [](Shown shown) { return shown.record.analysis ? shown.record.processedBy : shown.record.inputs.postProcess; },
         nullable(string()), "The chain that its G-code has been through"},
        {"analysis", viewJobAnalysis, nullable(analysisType())},
    });
    // clang-format on
    return view;
}

}  // namespace

Type jobType() {
    const Field copies{"copies", listOf(integer()),
                       "Only in the answer that has made several: the id of each", kSometimes};
    static const Type type =
        named("Job", object(jobTable().fields() + derivedView().fields() + Fields{copies}));
    return type;
}

Json viewJob(fleet::Fleet& fleet, const fleet::Job& job) {
    Json view = derivedView().view({job, job.record, fleet.estimateOf(job)});
    view.update(jobTable().view(job.record));
    return view;
}

}  // namespace spinneret::jobs
