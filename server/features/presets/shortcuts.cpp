#include "server/features/presets/shortcuts.h"

namespace spinneret::presets {

std::vector<Macro> Shortcuts::loadMacros() {
    std::vector<Macro> macros;
    database_.query("SELECT name, commands, printer FROM macros ORDER BY id", {},
                    [&](store::Row& row) {
                        macros.push_back({row.text(), row.text(), row.optionalInteger()});
                    });
    return macros;
}

void Shortcuts::saveMacros(const std::vector<Macro>& macros) {
    database_.transaction([&] {
        database_.run("DELETE FROM macros");
        for (const Macro& macro : macros) {
            database_.run("INSERT INTO macros (name, commands, printer) VALUES (?, ?, ?)",
                          {macro.name, macro.commands, macro.printer});
        }
    });
}

std::vector<TemperaturePreset> Shortcuts::loadPresets() {
    std::vector<TemperaturePreset> presets;
    database_.query("SELECT name, nozzle, bed FROM presets ORDER BY id", {}, [&](store::Row& row) {
        presets.push_back({row.text(), row.real(), row.real()});
    });
    return presets;
}

void Shortcuts::savePresets(const std::vector<TemperaturePreset>& presets) {
    database_.transaction([&] {
        database_.run("DELETE FROM presets");
        for (const TemperaturePreset& preset : presets) {
            database_.run("INSERT INTO presets (name, nozzle, bed) VALUES (?, ?, ?)",
                          {preset.name, preset.nozzle, preset.bed});
        }
    });
}

}  // namespace spinneret::presets
