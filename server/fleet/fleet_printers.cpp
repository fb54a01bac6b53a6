// What may be done to a printer, which depends on the state of its job.
#include <fmt/core.h>

#include <algorithm>

#include "server/fleet/commands.h"
#include "server/fleet/fleet.h"
#include "server/model/problem.h"

namespace spinneret::fleet {
namespace {

using serial::Driver;
using store::JobRecord;
using store::JobState;

bool changesPosition(const std::string& text) {
    const gcode::Command command(text);
    return command.is('G', 28) || command.letter() == 'T' ||
           gcode::Interpreter().run(command).move.has_value();
}

void requireListening(const Printer& printer, const serial::Script& commands) {
    PrinterRegistry::requireOnline(printer);
    const auto answers = [](const std::string& text) {
        const gcode::Command command(text);
        return command.is('M', 108) || command.is('M', 876) || command.is('M', 602);
    };
    const bool onlyAnswers = !commands.empty() && std::ranges::all_of(commands, answers);
    if (printer.status.firmwareWaits && !onlyAnswers) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("The firmware of {} is waiting for a person, and would run this "
                                  "only once the print goes on. Answer it first.",
                                  printer.name()));
    }
}

/// These mean nothing to a running job, so they may change in mid-print.
store::PrinterSettings withFarmSettingsOf(store::PrinterSettings settings,
                                          const store::PrinterSettings& other) {
    settings.name = other.name;
    settings.material = other.material;
    settings.tags = other.tags;
    settings.inService = other.inService;
    settings.demandsClearBed = other.demandsClearBed;
    settings.camera = other.camera;
    return settings;
}

bool homesZ(const std::string& text) {
    const gcode::Command command(text);
    return command.is('G', 28) && command.has('Z');
}

}  // namespace

Printer& Fleet::addPrinter(const store::PrinterSettings& settings) {
    Printer& printer = printers_.add(settings);
    scheduler_.dispatch();
    return printer;
}

void Fleet::updatePrinter(PrinterId id, const store::PrinterSettings& settings) {
    Printer& printer = printers_.get(id);
    if (settings != withFarmSettingsOf(printer.record.settings, settings)) {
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

void Fleet::connect(PrinterId id, Callback then) {
    printers_.connect(printers_.get(id), std::move(then));
    scheduler_.dispatch();
}

void Fleet::detectBaud(PrinterId id, Callback then) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "look for its baud rate");
    printers_.detectBaud(printer, std::move(then));
}

void Fleet::disconnect(PrinterId id, Callback then) {
    Printer& printer = printers_.get(id);
    requireNotRunning(printer, "be disconnected");
    printers_.disconnect(printer, std::move(then));
}

void Fleet::emergencyStop(PrinterId id, Callback then) {
    Printer& printer = printers_.get(id);
    printers_.emergencyStop(printer, std::move(then));
    // To a client, the job that is about to start is on the printer already.
    if (Job* starting =
            printer.reservedJob ? jobs_.findUnfinished(*printer.reservedJob) : nullptr) {
        JobRecord record = starting->withState(JobState::Failed);
        record.error = "Emergency stop";
        jobs_.saveOrDefer(*starting, record);
        scheduler_.dispatch();
    }
}

void Fleet::sendCommands(PrinterId id, const std::vector<std::string>& lines, Callback then) {
    Printer& printer = printers_.get(id);
    const serial::Script commands = checkCommands(lines, printer.machine());
    const auto stops = [](const std::string& command) {
        return gcode::Command(command).is('M', 112);
    };
    if (std::ranges::any_of(commands, stops)) {
        emergencyStop(id, std::move(then));
        return;
    }
    requireListening(printer, commands);
    noteMoves(printer, commands);
    const auto send = [commands](Driver& driver, Time now) {
        driver.sendCommands(commands, now);
    };
    printers_.drive(printer, send, std::move(then));
}

void Fleet::control(PrinterId id, const serial::Script& commands, Callback then) {
    Printer& printer = printers_.get(id);
    requireListening(printer, commands);
    checkCommands(commands, printer.machine());
    if (std::ranges::any_of(commands, changesPosition)) {
        PrinterRegistry::requireNoCardPrint(printer, "be moved");
    }
    if (stateOf(printer) == serial::PrinterState::Printing &&
        std::ranges::any_of(commands, changesPosition)) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is printing. Pause it first.", printer.name()));
    }
    if (printer.job && std::ranges::any_of(commands, homesZ)) {
        throw Problem(HttpStatus::Conflict,
                      "Homing Z would drive the nozzle into the part. Home only X and Y.");
    }
    noteMoves(printer, commands);
    const auto send = [commands](Driver& driver, Time now) {
        driver.sendInKnownModes(commands, now);
    };
    printers_.drive(printer, send, std::move(then));
}

void Fleet::babystep(PrinterId id, double z, Callback then) {
    Printer& printer = printers_.get(id);
    requireListening(printer, {});
    PrinterRegistry::requireFeature(printer, serial::Feature::Babystep);
    const auto step = [z](Driver& driver, Time now) {
        driver.babystep(z, now);
    };
    printers_.drive(printer, step, std::move(then));
}

/// A recovery must not trust a height from before a person moved the nozzle.
void Fleet::noteMoves(const Printer& printer, const serial::Script& commands) {
    Job* job = jobOn(printer);
    if (job != nullptr && job->record.state == JobState::Interrupted &&
        std::ranges::any_of(commands, changesPosition)) {
        JobRecord record = job->record;
        record.stoppedZ.reset();
        jobs_.save(*job, record);
    }
}

}  // namespace spinneret::fleet
