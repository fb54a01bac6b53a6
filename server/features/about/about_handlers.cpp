#include <nlohmann/json.hpp>

#include "core/generators/vase/profile.h"
#include "core/registry/registry.h"
#include "core/slicer/planar/options.h"
#include "core/text/strings.h"
#include "server/api/handlers.h"
#include "server/model/analysis_view.h"
#include "server/model/post_process_chain.h"
#include "server/model/version.h"
#include "server/store/embedded.h"

namespace spinneret::api {
namespace {

constexpr EnumNames<settings::Type, 6> kTypeNames{
    {"number", "integer", "numberList", "boolean", "choice", "text"}};

Json engineNames(const ServerConfig& config) {
    Json names = slicer::kEngineNames.names;
    for (const ExternalSlicer& engine : config.engines) {
        names.push_back(engine.name);
    }
    return names;
}

}  // namespace

Json viewSetting(const settings::Setting& setting) {
    return {{"name", setting.name},   {"type", kTypeNames(setting.type)},
            {"unit", setting.unit},   {"min", setting.min},
            {"max", setting.max},     {"default", setting.initial},
            {"help", setting.help},   {"title", orNull(std::string(setting.title))},
            {"group", setting.group}, {"choices", text::split(setting.choices, " ")}};
}

/// A browser logs every 401 as an error, so the page asks here whether it has a session.
Result getHealth(Services& services, Call& call) {
    const bool signedIn = services.accounts.identify(call.credentials).has_value();
    return {dumpJson({{"status", "ok"}, {"version", version()}, {"signedIn", signedIn}})};
}

Result getOpenApi(Services&, Call&) {
    return {std::string(findEmbedded("server/api/openapi.json").value_or(""))};
}

Result listGenerators(Services& services, Call&) {
    Json generators = Json::array();
    for (const registry::Generator& generator : registry::generators()) {
        Json settings = Json::array();
        for (const settings::Setting& setting : generator.scope().settings) {
            settings.push_back(viewSetting(setting));
            if (setting.name == "engine") {
                settings.back().update(
                    {{"type", "choice"}, {"choices", engineNames(services.config)}});
            }
        }
        generators.push_back(
            {{"name", generator.name}, {"input", generator.mainInput}, {"settings", settings}});
    }
    return {dumpJson(generators)};
}

/// Each profile starts with a comment that describes it.
Result listGallery(Services&, Call&) {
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
    return {dumpJson(gallery)};
}

/// A command's line stays on the server, because it can hold secrets.
Result listPostProcessors(Services& services, Call&) {
    Json steps = Json::array();
    for (const std::string_view name : fleet::kBuiltInSteps.names) {
        steps.push_back({{"name", name}, {"kind", "builtIn"}});
    }
    for (const auto& [name, words] : services.config.commands) {
        steps.push_back({{"name", name}, {"kind", "command"}});
    }
    for (const auto& [name, chain] : services.config.chains) {
        steps.push_back({{"name", name}, {"kind", "chain"}, {"steps", chain}});
    }
    return {dumpJson(steps)};
}

}  // namespace spinneret::api
