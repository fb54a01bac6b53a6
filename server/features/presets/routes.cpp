#include "server/features/presets/routes.h"

#include <fmt/format.h>
#include "core/text/strings.h"

namespace spinneret::presets {
namespace {

using namespace schema;

constexpr std::size_t kMostShortcuts = 100;

// clang-format off
const View<Macro> kMacro("Macro", {
    {"name", &Macro::name, string()},
    {"commands", [](const Macro& macro) { return text::split(macro.commands, "\r\n"); }, listOf(string())},
    {"printer", &Macro::printer, nullable(integer()), "Null for every printer", kSometimes},
});

const FieldTable<TemperaturePreset> kTemperaturePreset("Preset", {
    {"name", &TemperaturePreset::name, label(), "", kSetting | kRequired},
    {"nozzle", &TemperaturePreset::nozzle, number(0, kHottestNozzle), "°C", kSetting | kRequired},
    {"bed", &TemperaturePreset::bed, number(0, kHottestBed), "°C", kSetting | kRequired},
});

const View<SlicePreset> kSlicePreset("SlicePreset", {
    {"id", &SlicePreset::id, integer()},
    {"kind", &SlicePreset::kind, choice({"printer", "material", "quality"}), "", kRequired},
    {"name", &SlicePreset::name, label(), "", kRequired},
    {"settings", [](const SlicePreset& preset) { return parseJson(preset.settings); }, anyObject(), "Settings of slice", kRequired},
});
// clang-format on

/// A macro for every printer meets each one's own limits when it is run.
Macro readMacro(fleet::PrinterRegistry& printers, const Params& given) {
    given.refuseOthersThan({"name", "commands", "printer"});
    Macro macro{given.label("name")};
    MachineLimits machine{.maxNozzleTemp = kHottestNozzle, .maxBedTemp = kHottestBed};
    if (given.has("printer")) {
        macro.printer = given.id("printer");
        machine = printers.get(*macro.printer).machine();
    }
    const std::vector<std::string> lines = given.texts("commands");
    try {
        if (serial::checkCommands(lines, machine).empty()) {
            throw InputError("It has no command.");
        }
    } catch (const InputError& error) {
        throw InputError(fmt::format("In the macro {}: {}", text::quote(macro.name), error.what()));
    }
    macro.commands = fmt::format("{}", fmt::join(lines, "\n"));
    return macro;
}

Json listMacros(Shortcuts& shortcuts, Call&) {
    return kMacro.viewAll(shortcuts.loadMacros());
}

Json setMacros(Shortcuts& shortcuts, fleet::PrinterRegistry& printers, Call& call) {
    std::vector<Macro> macros;
    for (const Params& given : call.params.objects("macros", kMostShortcuts)) {
        macros.push_back(readMacro(printers, given));
    }
    shortcuts.saveMacros(macros);
    return listMacros(shortcuts, call);
}

Json listPresets(Shortcuts& shortcuts, Call&) {
    return kTemperaturePreset.viewAll(shortcuts.loadPresets());
}

Json setPresets(Shortcuts& shortcuts, Call& call) {
    std::vector<TemperaturePreset> presets;
    for (const Params& given : call.params.objects("presets", kMostShortcuts)) {
        presets.push_back(kTemperaturePreset.create(given));
    }
    shortcuts.savePresets(presets);
    return listPresets(shortcuts, call);
}

Json listSlicePresets(SlicePresets& presets, Call&) {
    return kSlicePreset.viewAll(presets.all());
}

Json saveSlicePreset(SlicePresets& presets, Call& call) {
    return kSlicePreset.view(
        presets.save({0, call.get<std::string>("kind"), call.get<std::string>("name"),
                      call.get<std::string>("settings")}));
}

void deleteSlicePreset(SlicePresets& presets, Call& call) {
    if (!presets.remove(call.id())) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no preset {}.", call.id()));
    }
}

}  // namespace

void addRoutes(Routes& routes, Shortcuts& shortcuts, SlicePresets& slicePresets,
               fleet::PrinterRegistry& printers) {
    const Type macros = listOf(kMacro.type());
    const Type temperatures = listOf(kTemperaturePreset.type());

    routes.add("GET", "/macros", "macros.list", Role::Viewer, "The macros on the printers' pages")
        .answers(macros)
        .handledBy(listMacros, shortcuts);
    routes.add("PUT", "/macros", "macros.set", Role::Admin, "Replace all macros")
        .takes({{"macros", macros, "", kRequired}})
        .answers(macros)
        .handledBy(setMacros, shortcuts, printers);
    routes
        .add("GET", "/presets", "presets.list", Role::Viewer,
             "The temperature presets on the printers' pages")
        .answers(temperatures)
        .handledBy(listPresets, shortcuts);
    routes.add("PUT", "/presets", "presets.set", Role::Admin, "Replace all temperature presets")
        .takes({{"presets", temperatures, "", kRequired}})
        .answers(temperatures)
        .handledBy(setPresets, shortcuts);

    routes
        .add("GET", "/slice-presets", "slicePresets.list", Role::Viewer,
             "The saved presets for slicing")
        .answers(listOf(kSlicePreset.type()))
        .handledBy(listSlicePresets, slicePresets);
    routes
        .add("POST", "/slice-presets", "slicePresets.save", Role::Operator,
             "Save a preset, in place of any of that name")
        .takesOnly(kSlicePreset.fields(kRequired))
        .creates(kSlicePreset.type())
        .handledBy(saveSlicePreset, slicePresets);
    routes
        .add("DELETE", "/slice-presets/{id}", "slicePresets.delete", Role::Operator,
             "Delete a preset")
        .handledBy(deleteSlicePreset, slicePresets);
}

}  // namespace spinneret::presets
