#include "server/features/resin/routes.h"

#include "core/base/limits.h"
#include "core/settings/table.h"
#include "server/model/file_names.h"
#include "server/model/setting_view.h"

namespace spinneret::resin {
namespace {

using namespace schema;

using Analysis = Analyses::Analysis;

const char* stateOf(const Analysis& analysis) {
    const char* unlessDone = analysis.hasEnded() ? "failed" : "working";
    return analysis.result ? "done" : unlessDone;
}

// clang-format off
const View<Analysis> kAnalysis(nullptr, {
    {"id", &Analysis::id, integer()},
    {"name", &Analysis::name, string()},
    {"state", stateOf, choice({"working", "done", "failed"})},
    {"progress", [](const Analysis& analysis) { return analysis.result ? 1 : analysis.progress.load(); }, number()},
    {"error", &Analysis::error, nullable(string())},
    {"warnings", &Analysis::warnings, listOf(string())},
});

/// The report of `spinneret rest`, which the child process writes.
Type reportType() {
    const Type cup = object({{"firstLayer", integer()}, {"lastLayer", integer()}, {"x", integer()}, {"y", integer()}, {"cubicMm", number()}});
    return named("Rests", object({
        {"layers", listOf(object({{"resistance", integer()}, {"rest", number(), "The light-off delay in seconds"}}))},
        {"peaks", listOf(integer()), "For each layer, the highest resistance of a pixel, which its map shows in yellow"},
        {"cups", listOf(cup), "The 100 largest suction cups, each with a pixel of its first layer"},
        {"cupCount", integer()},
        {"restSeconds", number()},
        {"savedSeconds", number(), "Against tMax on every layer"},
        {"format", choice({"PNG", "SL1", "UVJ", "GOO", "mesh"})},
        {"width", integer()},
        {"height", integer()},
        {"layerHeight", number()},
    }));
}
// clang-format on

Json listAnalyses(Analyses& analyses, Call&) {
    Json jobs = Json::array();
    for (const auto& [id, analysis] : analyses.all()) {
        jobs.insert(jobs.begin(), kAnalysis.view(*analysis));
    }
    return {{"jobs", jobs},
            {"settings", settingView().viewAll(settings::findScope("rest")->settings)}};
}

Json createAnalysis(Analyses& analyses, Call& call) {
    return kAnalysis.view(analyses.start(call.takeUpload()));
}

Json getAnalysis(Analyses& analyses, Call& call) {
    const Analysis& analysis = analyses.get(call.id());
    Json view = kAnalysis.view(analysis);
    view["result"] = analysis.result ? *analysis.result : Json();
    return view;
}

void deleteAnalysis(Analyses& analyses, Call& call) {
    analyses.remove(call.id());
}

Download getMap(Analyses& analyses, Call& call) {
    return downloadOfFile(analyses.map(call.id(), call.get<std::int64_t>("layer")), "image/png");
}

Task<Download> downloadResult(Analyses& analyses, Call& call) {
    const auto format = call.get<std::string>("format");
    const std::string name = stemOf(analyses.get(call.id()).name) + "-rests." + format;
    // Its files stay, even if it is deleted meanwhile.
    const auto kept = analyses.all().at(call.id());
    const fs::path file = co_await analyses.download(call.id(), format);
    co_return downloadOfFile(file, kBinaryType, name);
}

}  // namespace

void addRoutes(Routes& routes, Analyses& analyses) {
    const Field result{"result", nullable(reportType()),
                       "Only when one job is asked for. Null until it is done", kSometimes};
    const Type job = named("ResinJob", object(kAnalysis.fields() + Fields{result}));

    routes
        .add("GET", "/resin", "resin.list", Role::Viewer,
             "The resin jobs since the server's start, newest first, and the settings of rest")
        .answers(object({{"jobs", listOf(job)}, {"settings", listOf(settingView().type())}}))
        .handledBy(listAnalyses, analyses);
    routes
        .add("POST", "/resin", "resin.create", Role::Operator,
             "Work out the light-off delays of a resin job. It is never printed")
        .takesOnly({{"file", file(), "SL1, SL1S, UVJ, GOO, a ZIP of PNGs, or a model"},
                    {"model", file(), "In the place of file"},
                    {"config", file()},
                    {"settings", file()}})
        .withFiles()
        .creates(job)
        .handledBy(createAnalysis, analyses);
    routes
        .add("GET", "/resin/{id}", "resin.get", Role::Viewer,
             "A resin job's progress, and then its delays")
        .answers(job)
        .handledBy(getAnalysis, analyses);
    routes
        .add("DELETE", "/resin/{id}", "resin.delete", Role::Operator,
             "Stop a resin job, and forget it")
        .handledBy(deleteAnalysis, analyses);
    routes
        .add("GET", "/resin/{id}/map", "resin.map", Role::Viewer,
             "A heat map of one layer's resistance")
        .takes({{"layer", integer(0, limits::kResinLayers), "", kRequired}})
        .sends({"image/png"})
        .handledBy(getMap, analyses);
    routes
        .add("GET", "/resin/{id}/download", "resin.download", Role::Operator,
             "The resin job with its delays, or a report of them")
        .takes({{"format", withDefault(line(), "uvj"), "uvj, goo, csv, json or svg"}})
        .sends({kBinaryType})
        .handledBy(downloadResult, analyses);
}

}  // namespace spinneret::resin
