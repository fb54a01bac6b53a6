#include "server/fleet/printers.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/text/strings.h"
#include "server/fleet/commands.h"
#include "server/support/log.h"
#include "server/support/problem.h"
#include "server/support/wall_clock.h"

namespace spinneret::fleet {
namespace {

using serial::PrinterState;

constexpr std::size_t kHistorySamples = 600;

/// Two names for one device, such as a link and its target, are one port.
std::string identityOf(const serial::PortAddress& address) {
    std::error_code error;
    const std::string device = std::filesystem::canonical(address.name, error);
    return error ? address.name : device;
}

void remember(Printer& printer, const serial::Temperatures& temperatures) {
    printer.temperatures = temperatures;
    const std::int64_t now = unixNow();
    // Times in a chart must rise, even if the wall clock has been set back.
    while (!printer.history.empty() && printer.history.back().time >= now) {
        printer.history.pop_back();
    }
    printer.history.push_back({now, temperatures});
    if (printer.history.size() > kHistorySamples) {
        printer.history.pop_front();
    }
}

[[noreturn]] void refuseInState(const Printer& printer, std::string_view action) {
    throw Problem(Status::Conflict,
                  std::string(text::trim(fmt::format(
                      "{} cannot {} in the state {}. {}", printer.name(), action,
                      serial::kPrinterStateNames(printer.status.state), printer.status.problem))));
}

}  // namespace

Printers::Printers(serial::EventLoop& loop, store::Database& database, const News& news)
    : database_(database), news_(news), ports_(loop) {
    for (const store::PrinterRecord& record : store::loadPrinters(database)) {
        printers_[record.id] = {record, serial::PortAddress::parse(record.settings.port)};
    }
}

void Printers::start(EventHandler onEvent) {
    onEvent_ = std::move(onEvent);
    for (auto& [id, printer] : printers_) {
        attach(printer);
    }
}

void Printers::stop(const Callback& then) {
    const auto waiting = std::make_shared<std::size_t>(printers_.size() + 1);
    const auto countDown = [waiting, then] {
        if (--*waiting == 0) {
            then();
        }
    };
    for (auto& [id, printer] : printers_) {
        ports_.with(printer.connection, &serial::Connection::disconnect, countDown);
    }
    countDown();
}

Printer& Printers::get(PrinterId id) {
    const auto found = printers_.find(id);
    if (found == printers_.end()) {
        throw Problem(Status::NotFound, fmt::format("There is no printer {}.", id));
    }
    return found->second;
}

Printer& Printers::add(const store::PrinterSettings& settings) {
    const auto address = serial::PortAddress::parse(settings.port);
    requirePortFree(address, 0);
    store::PrinterRecord record{0, settings};
    store::savePrinter(database_, record);
    Printer& printer = printers_[record.id] = {record, address};
    attach(printer);
    news_.publish(Change::Kind::Printer, record.id);
    return printer;
}

void Printers::update(Printer& printer, const store::PrinterSettings& settings) {
    const auto address = serial::PortAddress::parse(settings.port);
    requirePortFree(address, printer.record.id);
    const bool rewired = settings.port != printer.record.settings.port ||
                         settings.baud != printer.record.settings.baud;
    store::PrinterRecord record = printer.record;
    record.settings = settings;
    save(printer, record);
    if (rewired) {
        ports_.remove(printer.connection);
        printer.address = address;
        printer.status = {};
        attach(printer);
    } else {
        drive(printer, [settings](serial::Driver& driver, serial::Time) {
            driver.setMachine(settings.machine);
        });
    }
}

void Printers::remove(Printer& printer) {
    const PrinterId id = printer.record.id;
    store::deletePrinter(database_, id);
    ports_.remove(printer.connection);
    printers_.erase(id);
    news_.publish(Change::Kind::PrinterRemoved, id);
}

void Printers::save(Printer& printer, store::PrinterRecord record) {
    store::savePrinter(database_, record);
    printer.record = std::move(record);
    news_.publish(Change::Kind::Printer, printer.record.id);
}

void Printers::connect(Printer& printer, Callback then) {
    printer.disconnected = false;
    ports_.with(printer.connection, &serial::Connection::connect, std::move(then));
}

void Printers::disconnect(Printer& printer, Callback then) {
    printer.disconnected = true;
    ports_.with(printer.connection, &serial::Connection::disconnect, std::move(then));
}

void Printers::sendCommands(Printer& printer, const std::vector<std::string>& lines,
                            Callback then) {
    const serial::Script commands = checkCommands(lines, printer.machine());
    const auto stops = [](const std::string& command) {
        return gcode::Command(command).is('M', 112);
    };
    if (std::ranges::any_of(commands, stops)) {
        emergencyStop(printer, std::move(then));
        return;
    }
    const PrinterState state = printer.status.state;
    if (state == PrinterState::Offline || state == PrinterState::Connecting ||
        state == PrinterState::Error) {
        refuseInState(printer, "take commands");
    }
    drive(
        printer,
        [commands](serial::Driver& driver, serial::Time) { driver.sendCommands(commands); },
        std::move(then));
}

void Printers::emergencyStop(Printer& printer, Callback then) {
    if (printer.status.state == PrinterState::Offline) {
        refuseInState(printer, "be stopped from here");
    }
    drive(
        printer, [](serial::Driver& driver, serial::Time) { driver.emergencyStop(); },
        std::move(then));
}

void Printers::drive(Printer& printer, std::function<void(serial::Driver&, serial::Time)> action,
                     Callback then) {
    ports_.with(
        printer.connection,
        [action = std::move(action)](serial::Connection& connection, Callback done) {
            connection.drive(action, std::move(done));
        },
        std::move(then));
}

void Printers::requirePortFree(const serial::PortAddress& address, PrinterId except) const {
    for (const auto& [id, other] : printers_) {
        if (id != except && !other.isVirtual() &&
            identityOf(other.address) == identityOf(address)) {
            throw Problem(Status::Conflict, fmt::format("The port {} is busy: it belongs to {}.",
                                                        address.name, other.name()));
        }
    }
}

void Printers::attach(Printer& printer) {
    const store::PrinterSettings& settings = printer.record.settings;
    const auto key = std::make_shared<Ports::Key>();
    const auto onEvent = [this, id = printer.record.id, key](const serial::Event& event) {
        const auto found = printers_.find(id);
        if (found != printers_.end() && found->second.connection == *key) {
            handle(found->second, event);
        }
    };
    *key = ports_.add({printer.address, settings.baud, settings.machine}, onEvent);
    printer.connection = *key;
    if (printer.record.needsCooling) {
        drive(printer, &serial::Driver::coolDown);
    }
    connect(printer, {});
}

void Printers::handle(Printer& printer, const serial::Event& event) {
    if (const auto* status = std::get_if<serial::Status>(&event)) {
        printer.status = *status;
        log::info(
            text::trim(fmt::format("Printer {} is {}. {}", text::quote(printer.name()),
                                   serial::kPrinterStateNames(status->state), status->problem)));
        news_.publish(Change::Kind::Printer, printer.record.id);
    } else if (const auto* temperatures = std::get_if<serial::Temperatures>(&event)) {
        remember(printer, *temperatures);
        news_.publish(Change::Kind::Temperatures, printer.record.id);
    }
    onEvent_(printer, event);
}

}  // namespace spinneret::fleet
