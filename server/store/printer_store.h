#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/base/machine.h"
#include "core/motion/heat_curve.h"
#include "serial/driver/settings.h"
#include "serial/protocol/firmware.h"
#include "server/store/database.h"

namespace spinneret::store {

using PrinterId = std::int64_t;

/// A timeout by the name that it is stored under, and has in the API.
struct TimeoutField {
    const char* name;
    double serial::Timeouts::*seconds;
};

inline constexpr std::array kTimeoutFields{
    TimeoutField{"resumeWithin", &serial::Timeouts::resumeWithin},
    TimeoutField{"pauseCoolAfter", &serial::Timeouts::pauseCoolAfter},
    TimeoutField{"bedOffAfter", &serial::Timeouts::bedOffAfter},
    TimeoutField{"idleOffAfter", &serial::Timeouts::idleOffAfter},
};

/// Whether a printer gets G2 and G3. `Auto` goes by what its firmware says.
enum class Arcs { Auto, Yes, No };
inline constexpr EnumNames<Arcs, 3> kArcsNames{{"auto", "yes", "no"}};

/// What an admin sets.
struct PrinterSettings {
    std::string name;
    std::string port;
    int baud = 115'200;
    MachineLimits machine;
    serial::Sending sending = serial::Sending::Auto;
    serial::Timeouts timeouts;
    /// As they were written, by the name of their occasion.
    std::map<std::string, std::string> scripts;
    /// The diameter and the loaded filament, if they are to be checked.
    std::optional<double> nozzle;
    std::string material;
    /// The chain that all its jobs go through.
    std::string postProcess;
    Arcs arcs = Arcs::Auto;
    bool showProgress = true;
};

struct PrinterRecord {
    PrinterId id = 0;
    PrinterSettings settings;
    bool bedClear = true;
    /// A job may have left heaters on.
    bool needsCooling = false;
    serial::Abilities abilities;
    motion::HeatCurves heat;
};

std::vector<PrinterRecord> loadPrinters(Database& database);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void savePrinter(Database& database, PrinterRecord& printer);

void deletePrinter(Database& database, PrinterId id);

}  // namespace spinneret::store
