#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/base/machine.h"
#include "serial/driver/settings.h"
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
};

struct PrinterRecord {
    PrinterId id = 0;
    PrinterSettings settings;
    bool bedClear = true;
    /// A job may have left heaters on.
    bool needsCooling = false;
};

std::vector<PrinterRecord> loadPrinters(Database& database);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void savePrinter(Database& database, PrinterRecord& printer);

void deletePrinter(Database& database, PrinterId id);

}  // namespace spinneret::store
