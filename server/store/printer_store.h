#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/machine.h"
#include "core/base/names.h"
#include "server/store/database.h"

namespace spinneret::store {

using PrinterId = std::int64_t;

enum class Sending { Auto, Strict };
inline constexpr EnumNames<Sending, 2> kSendingNames{{"auto", "strict"}};

/// What an admin sets.
struct PrinterSettings {
    std::string name;
    std::string port;
    int baud = 115'200;
    MachineLimits machine;
    Sending sending = Sending::Auto;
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
