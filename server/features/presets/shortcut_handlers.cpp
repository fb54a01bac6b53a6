#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/api/handlers.h"
#include "server/features/presets/shortcut_store.h"
#include "server/fleet/commands.h"
#include "server/model/analysis_view.h"

namespace spinneret::api {
namespace {

constexpr std::size_t kMostShortcuts = 100;

/// A macro for every printer meets each one's own limits when it is run.
store::Macro readMacro(Services& services, const Params& given) {
    given.refuseOthersThan({"name", "commands", "printer"});
    store::Macro macro{given.label("name")};
    MachineLimits machine{.maxNozzleTemp = store::kHottestNozzle, .maxBedTemp = store::kHottestBed};
    if (given.has("printer")) {
        macro.printer = given.id("printer");
        machine = services.fleet.printers().get(*macro.printer).machine();
    }
    const std::vector<std::string> lines = given.texts("commands");
    try {
        if (fleet::checkCommands(lines, machine).empty()) {
            throw InputError("It has no command.");
        }
    } catch (const InputError& error) {
        throw InputError(fmt::format("In the macro {}: {}", text::quote(macro.name), error.what()));
    }
    macro.commands = fmt::format("{}", fmt::join(lines, "\n"));
    return macro;
}

}  // namespace

Result listMacros(Services& services, Call&) {
    Json macros = Json::array();
    for (const store::Macro& macro : store::loadMacros(services.data.database())) {
        macros.push_back({{"name", macro.name},
                          {"commands", text::split(macro.commands, "\r\n")},
                          {"printer", orNull(macro.printer)}});
    }
    return {dumpJson(macros)};
}

Result setMacros(Services& services, Call& call) {
    std::vector<store::Macro> macros;
    for (const Params& given : call.params.objects("macros", kMostShortcuts)) {
        macros.push_back(readMacro(services, given));
    }
    store::saveMacros(services.data.database(), macros);
    return listMacros(services, call);
}

Result listPresets(Services& services, Call&) {
    Json presets = Json::array();
    for (const store::Preset& preset : store::loadPresets(services.data.database())) {
        presets.push_back({{"name", preset.name}, {"nozzle", preset.nozzle}, {"bed", preset.bed}});
    }
    return {dumpJson(presets)};
}

Result setPresets(Services& services, Call& call) {
    std::vector<store::Preset> presets;
    for (const Params& given : call.params.objects("presets", kMostShortcuts)) {
        presets.push_back({given.label("name"), given.number("nozzle", 0, store::kHottestNozzle),
                           given.number("bed", 0, store::kHottestBed)});
    }
    store::savePresets(services.data.database(), presets);
    return listPresets(services, call);
}

}  // namespace spinneret::api
