#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/store/database.h"

/// The buttons that an admin has put on the printers' pages. Each list is saved whole.
namespace spinneret::store {

struct Macro {
    std::string name;
    /// One to a line.
    std::string commands;
    /// Absent for every printer.
    std::optional<std::int64_t> printer;
};

/// In °C.
struct Preset {
    std::string name;
    double nozzle = 0;
    double bed = 0;
};

std::vector<Macro> loadMacros(Database& database);
void saveMacros(Database& database, const std::vector<Macro>& macros);

std::vector<Preset> loadPresets(Database& database);
void savePresets(Database& database, const std::vector<Preset>& presets);

}  // namespace spinneret::store
