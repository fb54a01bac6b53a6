#include "server/features/presets/shortcut_store.h"

namespace spinneret::store {

std::vector<Macro> loadMacros(Database& database) {
    std::vector<Macro> macros;
    database.query("SELECT name, commands, printer FROM macros ORDER BY id", {}, [&](Row& row) {
        macros.push_back({row.text(), row.text(), row.optionalInteger()});
    });
    return macros;
}

void saveMacros(Database& database, const std::vector<Macro>& macros) {
    database.transaction([&] {
        database.run("DELETE FROM macros");
        for (const Macro& macro : macros) {
            database.run("INSERT INTO macros (name, commands, printer) VALUES (?, ?, ?)",
                         {macro.name, macro.commands, macro.printer});
        }
    });
}

std::vector<Preset> loadPresets(Database& database) {
    std::vector<Preset> presets;
    database.query("SELECT name, nozzle, bed FROM presets ORDER BY id", {}, [&](Row& row) {
        presets.push_back({row.text(), row.real(), row.real()});
    });
    return presets;
}

void savePresets(Database& database, const std::vector<Preset>& presets) {
    database.transaction([&] {
        database.run("DELETE FROM presets");
        for (const Preset& preset : presets) {
            database.run("INSERT INTO presets (name, nozzle, bed) VALUES (?, ?, ?)",
                         {preset.name, preset.nozzle, preset.bed});
        }
    });
}

}  // namespace spinneret::store
