// What may be done to a printer, which depends on the state of its job.
#include <fmt/core.h>

#include <algorithm>

#include "server/fleet/fleet.h"
#include "server/model/problem.h"

namespace spinneret::fleet {
namespace {

namespace command = serial::command;

void requireListening(const Printer& printer, const serial::Consequences& consequences) {
    PrinterRegistry::requireOnline(printer);
    if (printer.status.firmwareWaits && !consequences.onlyAnswers) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("The firmware of {} is waiting for a person, and would run this "
                                  "only once the print goes on. Answer it first.",
                                  printer.name()));
    }
}

}  // namespace

Printer& Fleet::addPrinter(const PrinterSettings& settings) {
    Printer& printer = printers_.add(settings);
    scheduler_.dispatch();
    return printer;
}

void Fleet::updatePrinter(PrinterId id, const PrinterSettings& settings) {
    Printer& printer = printers_.get(id);
    if (!printerSettingsTable().differOnlyIn(schema::kMidPrint, printer.record.settings,
                                             settings)) {
        requireNotRunning(printer, "be changed");
    }
    printers_.update(printer, settings);
    scheduler_.dispatch();
}

void Fleet::removePrinter(PrinterId id) {
    Printer& printer = printers_.get(id);
    for (const auto& [jobId, job] : jobs_.unfinished()) {
        if (job.record.printer == id || job.record.boundPrinter == id) {
            throw Problem(HttpStatus::Conflict,
                          fmt::format("{} still has the job {}. Cancel that first.", printer.name(),
                                      job.record.name));
        }
    }
    requireNotRunning(printer, "be removed");
    printers_.remove(printer);
    scheduler_.dispatch();
}

Task<> Fleet::connect(PrinterId id) {
    Task<> connected = printers_.connect(printers_.get(id));
    scheduler_.dispatch();
    return connected;
}

Task<> Fleet::detectBaud(PrinterId id) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "look for its baud rate");
    return printers_.detectBaud(printer);
}

Task<> Fleet::disconnect(PrinterId id) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "be disconnected");
    return printers_.disconnect(printer);
}

Task<> Fleet::emergencyStop(PrinterId id) {
    Printer& printer = printers_.get(id);
    Task<> stopped = printers_.emergencyStop(printer);
    // To a client, the job that is about to start is on the printer already.
    if (Job* starting =
            printer.reservedJob ? jobs_.findUnfinished(*printer.reservedJob) : nullptr) {
        JobRecord record = starting->after(JobEvent::Fail);
        record.error = "Emergency stop";
        jobs_.saveOrDefer(*starting, record);
        scheduler_.dispatch();
    }
    return stopped;
}

Task<> Fleet::sendCommands(PrinterId id, const std::vector<std::string>& lines) {
    const Printer& printer = printers_.get(id);
    const serial::Script commands = serial::checkCommands(lines, printer.machine());
    const serial::Consequences consequences = serial::consequencesOf(commands);
    if (consequences.stopsInEmergency) {
        return emergencyStop(id);
    }
    requireListening(printer, consequences);
    noteMoves(printer, consequences);
    return printers_.send(printer, command::SendLines{commands});
}

Task<> Fleet::control(PrinterId id, const serial::Controls& controls) {
    const serial::Script commands = serial::scriptFor(controls);
    const serial::Consequences consequences = serial::consequencesOf(commands);
    const Printer& printer = printers_.get(id);
    requireListening(printer, consequences);
    serial::checkCommands(commands, printer.machine());
    if (consequences.moves) {
        PrinterRegistry::requireNoCardPrint(printer, "be moved");
    }
    if (stateOf(printer) == serial::PrinterState::Printing && consequences.moves) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is printing. Pause it first.", printer.name()));
    }
    if (printer.job && consequences.homesZ) {
        throw Problem(HttpStatus::Conflict,
                      "Homing Z would drive the nozzle into the part. Home only X and Y.");
    }
    noteMoves(printer, consequences);
    return printers_.send(printer, command::Operate{controls});
}

Task<> Fleet::babystep(PrinterId id, double z) {
    Printer& printer = printers_.get(id);
    requireListening(printer, {});
    PrinterRegistry::requireFeature(printer, serial::Feature::Babystep);
    const Task<> sent = printers_.send(printer, command::Babystep{z});
    co_await sent;
    PrinterRegistry::requireFeature(printers_.get(id), serial::Feature::Babystep);
}

/// A recovery must not trust a height from before a person moved the nozzle.
void Fleet::noteMoves(const Printer& printer, const serial::Consequences& consequences) {
    Job* job = jobOn(printer);
    if (job != nullptr && job->record.state == JobState::Interrupted && consequences.moves) {
        JobRecord record = job->record;
        record.stoppedZ.reset();
        jobs_.save(*job, record);
    }
}

}  // namespace spinneret::fleet
