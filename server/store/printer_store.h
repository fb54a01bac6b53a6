#pragma once

#include <vector>

#include "server/model/printer_record.h"
#include "server/store/database.h"

namespace spinneret::store {

std::vector<PrinterRecord> loadPrinters(Database& database);

/// Inserts a record whose id is 0, and sets its id. Otherwise updates it.
void savePrinter(Database& database, PrinterRecord& printer);

void deletePrinter(Database& database, PrinterId id);

/// The one that an admin has picked for OctoPrint's API, or 0. It may have been removed since.
PrinterId loadDefaultPrinter(Database& database);
void saveDefaultPrinter(Database& database, PrinterId id);

}  // namespace spinneret::store
