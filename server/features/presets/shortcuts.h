#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::presets {

struct Macro {
    std::string name;
    /// One to a line.
    std::string commands;
    /// Absent for every printer.
    std::optional<std::int64_t> printer;
};

/// In °C.
struct TemperaturePreset {
    std::string name;
    double nozzle = 0;
    double bed = 0;
};

/// The buttons that an admin has put on the printers' pages. Each list is saved whole.
class Shortcuts {
public:
    explicit Shortcuts(store::Database& database) : database_(database) {}

    std::vector<Macro> loadMacros();
    void saveMacros(const std::vector<Macro>& macros);
    std::vector<TemperaturePreset> loadPresets();
    void savePresets(const std::vector<TemperaturePreset>& presets);

private:
    store::Database& database_;
};

}  // namespace spinneret::presets
