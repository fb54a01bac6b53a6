#include "server/store/printer_store.h"

#include <nlohmann/json.hpp>

#include "server/support/json.h"

namespace spinneret::store {
namespace {

using serial::kSendingNames;

std::string encodeOptions(const PrinterSettings& settings) {
    Json options{{"scripts", settings.scripts}};
    for (const TimeoutField& field : kTimeoutFields) {
        options[field.name] = settings.timeouts.*field.seconds;
    }
    return dumpJson(options);
}

void decodeOptions(const std::string& stored, PrinterSettings& settings) {
    const Json options = parseJson(stored);
    settings.scripts = options.value("scripts", settings.scripts);
    for (const TimeoutField& field : kTimeoutFields) {
        settings.timeouts.*field.seconds =
            options.value(field.name, settings.timeouts.*field.seconds);
    }
}

}  // namespace

std::vector<PrinterRecord> loadPrinters(Database& database) {
    std::vector<PrinterRecord> printers;
    database.query(
        "SELECT id, name, port, baud, bed_x, bed_y, bed_z, max_nozzle_temp, max_bed_temp, sending,"
        " bed_clear, needs_cooling, options FROM printers ORDER BY id",
        {}, [&](Row& row) {
            PrinterRecord& printer = printers.emplace_back();
            printer.id = row.integer();
            printer.settings.name = row.text();
            printer.settings.port = row.text();
            printer.settings.baud = static_cast<int>(row.integer());
            printer.settings.machine.bed = {row.real(), row.real(), row.real()};
            printer.settings.machine.maxNozzleTemp = row.real();
            printer.settings.machine.maxBedTemp = row.real();
            printer.settings.sending =
                kSendingNames.find(row.text()).value_or(serial::Sending::Strict);
            printer.bedClear = row.flag();
            printer.needsCooling = row.flag();
            decodeOptions(row.text(), printer.settings);
        });
    return printers;
}

void savePrinter(Database& database, PrinterRecord& printer) {
    const PrinterSettings& settings = printer.settings;
    const MachineLimits& machine = settings.machine;
    const bool isNew = printer.id == 0;
    const std::int64_t inserted = database.insert(
        "INSERT INTO printers (id, name, port, baud, bed_x, bed_y, bed_z, max_nozzle_temp,"
        " max_bed_temp, sending, bed_clear, needs_cooling, options)"
        " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)"
        " ON CONFLICT (id) DO UPDATE SET name = ?2, port = ?3, baud = ?4, bed_x = ?5, bed_y = ?6,"
        " bed_z = ?7, max_nozzle_temp = ?8, max_bed_temp = ?9, sending = ?10, bed_clear = ?11,"
        " needs_cooling = ?12, options = ?13",
        {isNew ? std::nullopt : std::optional(printer.id), settings.name, settings.port,
         settings.baud, machine.bed.x, machine.bed.y, machine.bed.z, machine.maxNozzleTemp,
         machine.maxBedTemp, kSendingNames(settings.sending), printer.bedClear,
         printer.needsCooling, encodeOptions(settings)});
    if (isNew) {
        printer.id = inserted;
    }
}

void deletePrinter(Database& database, PrinterId id) {
    database.run("DELETE FROM printers WHERE id = ?", {id});
}

}  // namespace spinneret::store
