#include "server/store/printer_store.h"

#include <nlohmann/json.hpp>

#include "core/runtime/secrets.h"

namespace spinneret::store {
namespace {

using serial::kSendingNames;

/// All settings but those that the first schema gave a column.
std::string encodeOptions(const PrinterSettings& settings) {
    Json options = printerSettingsTable().store(settings);
    for (const char* column :
         {"name", "port", "baud", "bed", "maxNozzleTemp", "maxBedTemp", "sending"}) {
        options.erase(column);
    }
    options["camera"] = cameraSettingsTable().store(settings.camera);
    return dumpJson(options);
}

void decodeOptions(const Json& options, PrinterSettings& settings) {
    printerSettingsTable().load(options, settings);
    cameraSettingsTable().load(options.value("camera", Json::object()), settings.camera);
}

std::string encodeLearned(const PrinterRecord& printer) {
    const serial::Capabilities& capabilities = printer.capabilities;
    Json learned{{"nozzlePaces", printer.heat.nozzle.paces()},
                 {"bedPaces", printer.heat.bed.paces()}};
    putIfKnown(learned, "arcs", capabilities.arcs);
    putIfKnown(learned, "extruders", capabilities.extruders);
    if (capabilities.dialect) {
        learned["dialect"] = serial::kDialectNames(*capabilities.dialect);
    }
    if (capabilities.limits) {
        learned["limits"] = capabilities.limits->report();
    }
    return dumpJson(learned);
}

void decodeLearned(const Json& learned, PrinterRecord& printer) {
    printer.heat.nozzle.recall(learned.value("nozzlePaces", motion::HeatCurve::Paces{}));
    printer.heat.bed.recall(learned.value("bedPaces", motion::HeatCurve::Paces{}));
    printer.capabilities.arcs = getIfKnown<bool>(learned, "arcs");
    printer.capabilities.extruders = getIfKnown<std::size_t>(learned, "extruders");
    printer.capabilities.dialect = serial::kDialectNames.find(learned.value("dialect", ""));
    if (const auto report = getIfKnown<std::string>(learned, "limits")) {
        printer.capabilities.limits = motion::readLimits(*report, "The database");
    }
}

}  // namespace

std::vector<PrinterRecord> loadPrinters(Database& database) {
    std::vector<PrinterRecord> printers;
    database.query(
        "SELECT id, name, port, baud, bed_x, bed_y, bed_z, max_nozzle_temp, max_bed_temp, sending,"
        " bed_clear, needs_cooling, options, learned, uuid FROM printers ORDER BY id",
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
            decodeOptions(parseJson(row.text()), printer.settings);
            decodeLearned(parseJson(row.text()), printer);
            printer.uuid = row.text();
        });
    return printers;
}

void savePrinter(Database& database, PrinterRecord& printer) {
    const PrinterSettings& settings = printer.settings;
    const MachineLimits& machine = settings.machine;
    const bool isNew = printer.id == 0;
    if (isNew) {
        printer.uuid = secrets::randomToken().substr(0, 32);
    }
    const std::int64_t inserted = database.insert(
        "INSERT INTO printers (id, name, port, baud, bed_x, bed_y, bed_z, max_nozzle_temp,"
        " max_bed_temp, sending, bed_clear, needs_cooling, options, learned, uuid)"
        " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)"
        " ON CONFLICT (id) DO UPDATE SET name = ?2, port = ?3, baud = ?4, bed_x = ?5, bed_y = ?6,"
        " bed_z = ?7, max_nozzle_temp = ?8, max_bed_temp = ?9, sending = ?10, bed_clear = ?11,"
        " needs_cooling = ?12, options = ?13, learned = ?14",
        {isNew ? std::nullopt : std::optional(printer.id), settings.name, settings.port,
         settings.baud, machine.bed.x, machine.bed.y, machine.bed.z, machine.maxNozzleTemp,
         machine.maxBedTemp, kSendingNames(settings.sending), printer.bedClear,
         printer.needsCooling, encodeOptions(settings), encodeLearned(printer), printer.uuid});
    if (isNew) {
        printer.id = inserted;
    }
}

void deletePrinter(Database& database, PrinterId id) {
    database.run("DELETE FROM printers WHERE id = ?", {id});
}

PrinterId loadDefaultPrinter(Database& database) {
    PrinterId id = 0;
    database.query("SELECT value FROM choices WHERE name = 'defaultPrinter'", {},
                   [&](Row& row) { id = row.integer(); });
    return id;
}

void saveDefaultPrinter(Database& database, PrinterId id) {
    database.run("INSERT OR REPLACE INTO choices VALUES ('defaultPrinter', ?)", {id});
}

}  // namespace spinneret::store
