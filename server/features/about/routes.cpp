#include "server/features/about/routes.h"

#include "core/generators/vase/profile.h"
#include "core/registry/registry.h"
#include "core/slicer/planar/options.h"
#include "core/text/strings.h"
#include "server/features/about/metrics.h"
#include "server/model/post_process_chain.h"
#include "server/model/setting_view.h"
#include "server/model/version.h"
#include "server/routing/openapi.h"
#include "server/store/embedded.h"

namespace spinneret::about {
namespace {

using namespace schema;

Json engineNames(const ServerConfig& config) {
    Json names = slicer::kEngineNames.names;
    for (const ExternalSlicer& engine : config.engines) {
        names.push_back(engine.name);
    }
    return names;
}

/// A browser logs every 401 as an error, so the page asks here whether it has a session.
Json getHealth(accounts::Accounts& accounts, Call& call) {
    const bool signedIn = accounts.identify(call.credentials).has_value();
    return {{"status", "ok"}, {"version", version()}, {"signedIn", signedIn}};
}

Json listGenerators(const ServerConfig& config, Call&) {
    Json generators = Json::array();
    for (const registry::Generator& generator : registry::generators()) {
        Json settings = Json::array();
        for (const settings::Setting& setting : generator.scope().settings) {
            settings.push_back(settingView().view(setting));
            if (setting.name == "engine") {
                settings.back().update({{"type", "choice"}, {"choices", engineNames(config)}});
            }
        }
        generators.push_back(
            {{"name", generator.name}, {"input", generator.mainInput}, {"settings", settings}});
    }
    return generators;
}

/// Each profile starts with a comment that describes it.
Json listGallery(Call&) {
    constexpr std::string_view kEnding = ".data";
    Json gallery = Json::array();
    for (const EmbeddedFile& file : embeddedFiles()) {
        std::string_view name = file.name;
        if (text::consume(name, "examples/gallery/") && name.ends_with(kEnding)) {
            name.remove_suffix(kEnding.size());
            Warnings none;
            Json points = Json::array();
            for (const vase::ProfilePoint& point :
                 vase::readProfile({"", std::string(file.content)}, none)) {
                points.push_back({point.radius, point.z});
            }
            std::string_view comment = file.content.substr(1);
            const auto config = findEmbedded("examples/gallery/" + std::string(name) + ".json");
            gallery.push_back({{"name", name},
                               {"description", text::trim(text::takeUntil(comment, '\n'))},
                               {"profile", points},
                               {"settings", parseJson(config.value_or("{}"))}});
        }
    }
    return gallery;
}

/// A command's line stays on the server, because it can hold secrets.
Json listPostProcessors(const ServerConfig& config, Call&) {
    Json steps = Json::array();
    for (const std::string_view name : kBuiltInSteps.names) {
        steps.push_back({{"name", name}, {"kind", "builtIn"}});
    }
    for (const auto& [name, words] : config.commands) {
        steps.push_back({{"name", name}, {"kind", "command"}});
    }
    for (const auto& [name, chain] : config.chains) {
        steps.push_back({{"name", name}, {"kind", "chain"}, {"steps", chain}});
    }
    return steps;
}

Json getOpenApi(const Routes& routes, Call&) {
    return describeRoutes(routes);
}

Download getMetrics(fleet::Fleet& fleet, Call& call) {
    return downloadOfBytes(formatMetrics(fleet, call.uploads->space().available),
                           "text/plain; version=0.0.4; charset=utf-8");
}

}  // namespace

void addRoutes(Routes& routes, const ServerConfig& config, accounts::Accounts& accounts,
               fleet::Fleet& fleet) {
    const Type health =
        object({{"status", string()},
                {"version", string()},
                {"signedIn", boolean(), "Whether the call has a valid key or session"}});
    const Type generator = named("Generator", object({{"name", string()},
                                                      {"input", string()},
                                                      {"settings", listOf(settingView().type())}}));
    const Type vase = named("GalleryVase", object({{"name", string()},
                                                   {"description", string()},
                                                   {"profile", listOf(tupleOf(2))},
                                                   {"settings", anyObject()}}));
    const Type postProcessor =
        named("PostProcessor", object({{"name", string()},
                                       {"kind", choice({"builtIn", "command", "chain"})},
                                       {"steps", string(), "Of a chain", kSometimes}}));

    routes.add("GET", "/health", "health", kAnyone, "Answers once the server serves")
        .answers(health)
        .handledBy(getHealth, accounts);
    routes.add("GET", "/openapi.json", "openapi", Role::Viewer, "The description of this API")
        .answers(anyObject())
        .handledBy(getOpenApi, routes);
    routes
        .add("GET", "/metrics", "metrics", Role::Viewer,
             "Prometheus's text format. Also at /metrics")
        .sends({kTextType})
        .handledBy(getMetrics, fleet);
    routes
        .add("GET", "/generators", "generators.list", Role::Viewer,
             "The generators and their settings")
        .answers(listOf(generator))
        .handledBy(listGenerators, config);
    routes.add("GET", "/gallery", "gallery", Role::Viewer, "The vases that come with Spinneret")
        .answers(listOf(vase))
        .handledBy(listGallery);
    routes
        .add("GET", "/post-processors", "postProcessors.list", Role::Viewer,
             "The steps that a chain may name")
        .answers(listOf(postProcessor))
        .handledBy(listPostProcessors, config);
}

}  // namespace spinneret::about
