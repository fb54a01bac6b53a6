#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/api/handlers.h"
#include "server/features/presets/slice_preset_store.h"

namespace spinneret::api {
namespace {

Json viewSlicePreset(const store::SlicePreset& preset) {
    return {{"id", preset.id},
            {"kind", preset.kind},
            {"name", preset.name},
            {"settings", parseJson(preset.settings)}};
}

}  // namespace

Result listSlicePresets(Services& services, Call&) {
    Json presets = Json::array();
    for (const store::SlicePreset& preset : store::loadSlicePresets(services.data.database())) {
        presets.push_back(viewSlicePreset(preset));
    }
    return {dumpJson(presets)};
}

Result saveSlicePreset(Services& services, Call& call) {
    const Params& params = call.params;
    params.refuseOthersThan({"kind", "name", "settings"});
    const store::SlicePreset given{0, params.text("kind"), params.label("name"),
                                   params.document("settings")};
    return {dumpJson(viewSlicePreset(store::saveSlicePreset(services.data.database(), given))),
            HttpStatus::Created};
}

Result deleteSlicePreset(Services& services, Call& call) {
    if (!store::removeSlicePreset(services.data.database(), call.params.id())) {
        throw Problem(HttpStatus::NotFound,
                      fmt::format("There is no preset {}.", call.params.id()));
    }
    return {};
}

}  // namespace spinneret::api
