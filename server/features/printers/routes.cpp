#include "server/features/printers/routes.h"

#include "server/features/printers/views.h"

namespace spinneret::printers {
namespace {

using namespace schema;

// clang-format off
const View<serial::FoundPort> kPort("Port", {
    {"port", &serial::FoundPort::port, string(), "The name most likely to stay the same after a replug"},
    {"device", &serial::FoundPort::device, string()},
    {"description", &serial::FoundPort::description, string()},
    {"usb", &serial::FoundPort::usb, boolean()},
});
// clang-format on

bool asksForDetection(const Params& params) {
    return params.has("baud") && params.document("baud") == "auto";
}

Task<Json> listPorts(Executor& executor, Call&) {
    std::vector<serial::FoundPort> ports =
        co_await executor.run(WorkPriority::Request, serial::discoverPorts);
    ports.push_back({"virtual", "virtual", "Simulated printer"});
    co_return kPort.viewAll(ports);
}

Json listPrinters(fleet::Fleet& fleet, Call&) {
    Json printers = Json::array();
    for (const auto& [id, printer] : fleet.printers().all()) {
        printers.push_back(viewPrinter(fleet, printer));
    }
    return printers;
}

Json getPrinter(fleet::Fleet& fleet, Call& call) {
    return viewPrinter(fleet, fleet.printers().get(call.id()));
}

Task<Json> createPrinter(fleet::Fleet& fleet, Call& call) {
    fleet::Printer& printer = fleet.addPrinter(printerSettingsTable().create(call.params));
    if (asksForDetection(call.params)) {
        fleet.detectBaud(printer.record.id);
    }
    // The answer waits for the first try at the port, so that it can say what is wrong with it.
    return viewPrinterAfter(fleet.printers().connect(printer), fleet, printer.record.id);
}

Json updatePrinter(fleet::Fleet& fleet, Call& call) {
    const PrinterSettings& settings = fleet.printers().get(call.id()).record.settings;
    fleet.updatePrinter(call.id(), printerSettingsTable().change(settings, call.params));
    if (asksForDetection(call.params)) {
        fleet.detectBaud(call.id());
    }
    return getPrinter(fleet, call);
}

void deletePrinter(fleet::Fleet& fleet, Call& call) {
    fleet.removePrinter(call.id());
}

Json makeDefault(fleet::Fleet& fleet, Call& call) {
    fleet.printers().makeDefault(fleet.printers().get(call.id()));
    return getPrinter(fleet, call);
}

Task<Json> connect(fleet::Fleet& fleet, Call& call) {
    co_await fleet.connect(call.id());
    const serial::Status& status = fleet.printers().get(call.id()).status;
    if (status.state == serial::PrinterState::Offline && !status.problem.empty()) {
        throw Problem(HttpStatus::Conflict, status.problem);
    }
    co_return getPrinter(fleet, call);
}

Task<Json> disconnect(fleet::Fleet& fleet, Call& call) {
    return viewPrinterAfter(fleet.disconnect(call.id()), fleet, call.id());
}

Task<Json> detectBaud(fleet::Fleet& fleet, Call& call) {
    return viewPrinterAfter(fleet.detectBaud(call.id()), fleet, call.id());
}

Json confirmBedClear(fleet::Fleet& fleet, Call& call) {
    fleet.confirmBedClear(call.id());
    return getPrinter(fleet, call);
}

Json clearAlarms(fleet::Fleet& fleet, Call& call) {
    fleet.printers().clearAlarms(fleet.printers().get(call.id()));
    return getPrinter(fleet, call);
}

Json clearOffsets(fleet::Fleet& fleet, Call& call) {
    fleet::Printer& printer = fleet.printers().get(call.id());
    auto offsets = printer.offsets.byHeater;
    for (auto& [heater, degrees] : offsets) {
        degrees = 0;
    }
    fleet.printers().shiftHeat(printer, offsets);
    return getPrinter(fleet, call);
}

}  // namespace

void addRoutes(Routes& routes, fleet::Fleet& fleet, Executor& executor) {
    const Type printer = printerType();
    const Fields settings = printerSettingsTable().requestFields();

    routes
        .add("GET", "/ports", "ports.list", Role::Admin, "The serial ports of the server's machine")
        .answers(listOf(kPort.type()))
        .handledBy(listPorts, executor);
    routes.add("GET", "/printers", "printers.list", Role::Viewer, "All printers")
        .answers(listOf(printer))
        .handledBy(listPrinters, fleet);
    routes
        .add("POST", "/printers", "printers.create", Role::Admin,
             "Add a printer and connect to it. If its port will not open, error says why")
        .takes(settings, "NewPrinter")
        .creates(printer)
        .handledBy(createPrinter, fleet);
    routes.add("GET", "/printers/{id}", "printers.get", Role::Viewer, "One printer")
        .answers(printer)
        .handledBy(getPrinter, fleet);
    routes
        .add("PATCH", "/printers/{id}", "printers.update", Role::Admin,
             "Change some of a printer's settings")
        .takes(noneRequired(settings), "PrinterSettings")
        .answers(printer)
        .handledBy(updatePrinter, fleet);
    routes
        .add("DELETE", "/printers/{id}", "printers.delete", Role::Admin,
             "Remove a printer that has no unfinished job")
        .handledBy(deletePrinter, fleet);
    routes
        .add("POST", "/printers/{id}/tend", "printers.tend", Role::Operator,
             "Record the loaded material, or take it out of service")
        .takesOnly(printerSettingsTable().requestFields(kByOperator))
        .answers(printer)
        .handledBy(updatePrinter, fleet);
    routes
        .add("POST", "/printers/{id}/make-default", "printers.makeDefault", Role::Admin,
             "Put this printer behind OctoPrint's API at the top")
        .answers(printer)
        .handledBy(makeDefault, fleet);
    routes
        .add("POST", "/printers/{id}/connect", "printers.connect", Role::Operator,
             "Open the port, and reset a board that has halted")
        .answers(printer)
        .handledBy(connect, fleet);
    routes
        .add("POST", "/printers/{id}/disconnect", "printers.disconnect", Role::Operator,
             "Turn the heaters off and close the port. Refused while a job is printing or paused")
        .answers(printer)
        .handledBy(disconnect, fleet);
    routes
        .add("POST", "/printers/{id}/detect-baud", "printers.detectBaud", Role::Admin,
             "Try the usual baud rates until the printer answers, and store that one")
        .answers(printer)
        .handledBy(detectBaud, fleet);
    routes
        .add("POST", "/printers/{id}/bed-clear", "printers.bedClear", Role::Operator,
             "Say that the bed is empty. This cancels an interrupted job, and is refused while an "
             "SD card print is printing")
        .answers(printer)
        .handledBy(confirmBedClear, fleet);
    routes
        .add("DELETE", "/printers/{id}/alarms", "printers.clearAlarms", Role::Operator,
             "Clear the alarms")
        .answers(printer)
        .handledBy(clearAlarms, fleet);
    routes
        .add("DELETE", "/printers/{id}/offsets", "printers.clearOffsets", Role::Operator,
             "Clear the temperature offsets")
        .answers(printer)
        .handledBy(clearOffsets, fleet);
}

}  // namespace spinneret::printers
