#include "server/features/jobs/submitting.h"

#include "core/text/strings.h"
#include "server/features/jobs/views.h"

namespace spinneret::jobs {

schema::Fields inputFields() {
    using namespace schema;
    std::vector<std::string_view> generators;
    std::ranges::transform(registry::generators(), std::back_inserter(generators),
                           &registry::Generator::name);
    return {
        {"generator", choice(generators), "By default it goes by the files"},
        {"file", file(), "Ready G-code: text, .gz, .bgcode, .ufp or .gcode.3mf"},
        {"model", file(), "A model to slice. Several such parts of a form are arranged on one bed"},
        {"modifier", file(), "A mesh that modifiers, plan or surface names by its number"},
        {"profile", file(), "A vase profile: its text, or its points"},
        {"config", file(), "A config's text, or its settings"},
        {"settings", file(), "They win over config, and may hold the profile too"},
        {"start", file(), "Start code"},
        {"end", file(), "End code"},
        {"plan", file(), "For a model: a JSON plan of segments with their own layers, or auto"},
        {"presets", commaList(),
         "For a model: names of saved presets. Later ones win, and config and settings win over "
         "them"},
    };
}

std::shared_ptr<pipeline::Upload> takeInputs(presets::SlicePresets& presets, Call& call) {
    std::shared_ptr<pipeline::Upload> upload = call.takeUpload();
    // The job keeps them as they are now, so that it can always be made again.
    if (const std::string names = call.find<std::string>("presets").value_or(""); !names.empty()) {
        upload->add("presets", "presets", presets.join(text::split(names, ",")));
    }
    return upload;
}

schema::Fields printOptions() {
    return jobTable().requestFields() +
           schema::Fields{{"copies", schema::withDefault(schema::integer(1, 1000), 1)}};
}

Task<Json> submit(fleet::Fleet& fleet, const Call& call, fleet::Submission submission) {
    submission.job = jobTable().change(submission.job, call.params);
    submission.job.createdBy = call.caller ? call.caller->name : "";
    submission.copies = call.get<std::size_t>("copies");
    const Task<std::vector<JobId>> submitted = fleet.preparer().submit(std::move(submission));
    const std::vector<JobId> ids = co_await submitted;
    Json view = viewJob(fleet, fleet.jobs().get(ids.front()));
    if (ids.size() > 1) {
        view["copies"] = ids;
    }
    co_return view;
}

}  // namespace spinneret::jobs
