#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/settings/table.h"
#include "server/api/handlers.h"
#include "server/features/resin/analyses.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

using resin::Analyses;

Json viewResinJob(const Analyses::Analysis& analysis) {
    const char* unlessDone = analysis.hasEnded() ? "failed" : "working";
    return {{"id", analysis.id},
            {"name", analysis.name},
            {"state", analysis.result ? "done" : unlessDone},
            {"progress", analysis.result ? 1 : analysis.progress.load()},
            {"error", orNull(analysis.error)},
            {"warnings", analysis.warnings}};
}

}  // namespace

Result listResinJobs(Services& services, Call&) {
    Json jobs = Json::array();
    for (const auto& [id, analysis] : services.resin.all()) {
        jobs.insert(jobs.begin(), viewResinJob(*analysis));
    }
    Json settings = Json::array();
    std::ranges::transform(settings::findScope("rest")->settings, std::back_inserter(settings),
                           viewSetting);
    return {dumpJson({{"jobs", jobs}, {"settings", settings}})};
}

Result createResinJob(Services& services, Call& call) {
    call.params.refuseOthersThan({"file", "model", "config", "settings"});
    return {dumpJson(viewResinJob(services.resin.start(takeUpload(services, call)))),
            HttpStatus::Created};
}

Result getResinJob(Services& services, Call& call) {
    const Analyses::Analysis& analysis = services.resin.get(call.params.id());
    Json view = viewResinJob(analysis);
    view["result"] = analysis.result ? *analysis.result : Json();
    return {dumpJson(view)};
}

Result deleteResinJob(Services& services, Call& call) {
    services.resin.remove(call.params.id());
    return {};
}

Result getResinMap(Services& services, Call& call) {
    const Analyses::File map =
        services.resin.map(call.params.id(), call.params.integer("layer", 0, limits::kResinLayers));
    return {.download = Download{map, map->size(), "", "image/png"}};
}

void downloadResinJob(Services& services, Call& call, const Reply& reply) {
    const std::string format = call.params.textOr("format", "uvj");
    const std::string name =
        fleet::stemOf(services.resin.get(call.params.id()).name) + "-rests." + format;
    services.resin.download(
        call.params.id(), format, [reply, name](const Outcome<Analyses::File>& file) {
            reply([&] {
                return Result{.download = Download{file.get(), file.get()->size(), name,
                                                   "application/octet-stream"}};
            });
        });
}

}  // namespace spinneret::api
