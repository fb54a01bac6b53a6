#include "server/fleet/printer_registry.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/runtime/log.h"
#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/fleet/commands.h"
#include "server/model/post_process_chain.h"
#include "server/model/problem.h"
#include "server/store/journal_file.h"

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
    throw Problem(HttpStatus::Conflict,
                  std::string(text::trim(fmt::format(
                      "{} cannot {} in the state {}. {}", printer.name(), action,
                      serial::kPrinterStateNames(printer.status.state), printer.status.problem))));
}

}  // namespace

PrinterRegistry::PrinterRegistry(EventLoop& loop, store::DataFolder& data,
                                 const ServerConfig& config, const EventBus& events)
    : data_(data),
      config_(config),
      events_(events),
      picked_(store::loadDefaultPrinter(data.database())),
      ports_(loop) {
    for (const store::PrinterRecord& record : store::loadPrinters(data.database())) {
        printers_[record.id] = {record, serial::PortAddress::parse(record.settings.port)};
        printers_[record.id].alarms = store::loadAlarms(data.database(), record.id);
    }
}

void PrinterRegistry::start(std::function<Order(Printer&)> firstOrder, EventHandler onEvent) {
    firstOrder_ = std::move(firstOrder);
    onEvent_ = std::move(onEvent);
    for (auto& [id, printer] : printers_) {
        attach(printer);
    }
}

void PrinterRegistry::stop(const Callback& then) {
    const auto waiting = std::make_shared<std::size_t>(printers_.size() + 1);
    const auto countDown = [waiting, then] {
        if (--*waiting == 0) {
            then();
        }
    };
    for (auto& [id, printer] : printers_) {
        ports_.with(printer.connection, &serial::Connection::leave, countDown);
    }
    countDown();
}

Printer& PrinterRegistry::get(PrinterId id) {
    const auto found = printers_.find(id);
    if (found == printers_.end()) {
        throw Problem(HttpStatus::NotFound, fmt::format("There is no printer {}.", id));
    }
    return found->second;
}

PrinterId PrinterRegistry::defaultId() const {
    if (printers_.contains(picked_)) {
        return picked_;
    }
    return printers_.empty() ? 0 : printers_.begin()->first;
}

void PrinterRegistry::makeDefault(const Printer& printer) {
    const PrinterId former = defaultId();
    store::saveDefaultPrinter(data_.database(), printer.record.id);
    picked_ = printer.record.id;
    events_.publish(Change::Kind::Printer, former);
    events_.publish(Change::Kind::Printer, picked_);
}

Printer& PrinterRegistry::add(const store::PrinterSettings& settings) {
    const auto address = serial::PortAddress::parse(settings.port);
    requirePortFree(address, 0);
    checkSettings(settings);
    store::PrinterRecord record{0, settings};
    store::savePrinter(data_.database(), record);
    Printer& printer = printers_[record.id] = {record, address};
    ++revision_;
    attach(printer);
    events_.publish(Change::Kind::Printer, record.id);
    return printer;
}

void PrinterRegistry::update(Printer& printer, const store::PrinterSettings& settings) {
    const auto address = serial::PortAddress::parse(settings.port);
    requirePortFree(address, printer.record.id);
    checkSettings(settings);
    const bool rewired = settings.port != printer.record.settings.port ||
                         settings.baud != printer.record.settings.baud;
    store::PrinterRecord record = printer.record;
    record.settings = settings;
    ++revision_;
    // Another port may well lead to another board.
    record.capabilities = settings.port == printer.record.settings.port ? record.capabilities
                                                                        : serial::Capabilities{};
    save(printer, record);
    if (rewired) {
        ports_.remove(printer.connection);
        printer.address = address;
        printer.status = {};
        printer.offsets = {};
        attach(printer);
    } else {
        drive(printer, [changed = sessionSettingsFor(settings)](serial::Driver& driver, Time) {
            driver.setSettings(changed);
        });
    }
}

void PrinterRegistry::remove(Printer& printer) {
    const PrinterId id = printer.record.id;
    store::deletePrinter(data_.database(), id);
    ports_.remove(printer.connection);
    printers_.erase(id);
    ++revision_;
    std::error_code ignored;
    std::filesystem::remove(data_.journal(id), ignored);
    events_.publish(Change::Kind::PrinterRemoved, id);
}

void PrinterRegistry::save(Printer& printer, store::PrinterRecord record) {
    store::savePrinter(data_.database(), record);
    printer.record = std::move(record);
    printer.setup = setupOf(printer.record);
    events_.publish(Change::Kind::Printer, printer.record.id);
}

void PrinterRegistry::connect(Printer& printer, Callback then) {
    printer.disconnected = false;
    ports_.with(printer.connection, &serial::Connection::connect, std::move(then));
}

void PrinterRegistry::disconnect(Printer& printer, Callback then) {
    printer.disconnected = true;
    ports_.with(printer.connection, &serial::Connection::disconnect, std::move(then));
}

void PrinterRegistry::detectBaud(Printer& printer, Callback then) {
    printer.disconnected = false;
    ports_.with(printer.connection, &serial::Connection::detectBaud, std::move(then));
}

void PrinterRegistry::answer(Printer& printer, std::size_t choice, Callback then) {
    const auto& question = printer.status.question;
    if (!question) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} has no question open.", printer.name()));
    }
    requireAnswerable(printer);
    if (choice >= question->choices.size()) {
        throw InputError(fmt::format("choice must be from 0 to {}.", question->choices.size() - 1));
    }
    const auto order = [choice](serial::Driver& driver, Time now) {
        driver.answer(choice, now);
    };
    drive(printer, order, std::move(then));
}

void PrinterRegistry::shiftHeat(Printer& printer, const std::map<std::string, double>& offsets) {
    for (const auto& [heater, degrees] : offsets) {
        printer.offsets.byHeater[heater] = degrees;
    }
    std::erase_if(printer.offsets.byHeater, [](const auto& offset) { return offset.second == 0; });
    events_.publish(Change::Kind::Printer, printer.record.id);
    drive(printer,
          [all = printer.offsets](serial::Driver& driver, Time) { driver.shiftHeat(all); });
}

void PrinterRegistry::clearAlarms(Printer& printer) {
    store::clearAlarms(data_.database(), printer.record.id);
    printer.alarms.clear();
    events_.publish(Change::Kind::Printer, printer.record.id);
}

void PrinterRegistry::emergencyStop(Printer& printer, Callback then) {
    if (printer.status.state == PrinterState::Offline && !printer.job) {
        refuseInState(printer, "be stopped from here");
    }
    drive(
        printer, [](serial::Driver& driver, Time) { driver.emergencyStop(); }, std::move(then));
}

void PrinterRegistry::drive(Printer& printer, Order order, Callback then) {
    const auto action = [order = std::move(order)](serial::Connection& connection, Callback done) {
        connection.drive(order, std::move(done));
    };
    ports_.with(printer.connection, action, std::move(then));
}

void PrinterRegistry::inspect(const Printer& printer,
                              std::function<void(const serial::Driver&)> look, Callback then) {
    const auto action = [look = std::move(look)](serial::Connection& connection,
                                                 const Callback& done) {
        look(connection.driver());
        done();
    };
    ports_.with(printer.connection, action, std::move(then));
}

void PrinterRegistry::requireOnline(const Printer& printer) {
    const PrinterState state = printer.status.state;
    if (state == PrinterState::Offline || state == PrinterState::Connecting ||
        state == PrinterState::Error) {
        refuseInState(printer, "take commands");
    }
    if (printer.disconnected) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is being disconnected.", printer.name()));
    }
}

void PrinterRegistry::requireAnswerable(const Printer& printer) {
    if (const auto& question = printer.status.question; question && question->atPrinter) {
        throw Problem(
            HttpStatus::Conflict,
            fmt::format("{} takes no answer from here. Use the printer's knob.", printer.name()));
    }
    if (printer.status.firmwareWaits && !printer.status.question) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} is heating or moving, and asks again when it is ready.",
                                  printer.name()));
    }
}

void PrinterRegistry::requireFeature(const Printer& printer, serial::Feature feature) {
    const auto& unsupported = printer.status.unsupported;
    if (const auto reason = unsupported.find(feature); reason != unsupported.end()) {
        throw Problem(HttpStatus::Conflict, reason->second);
    }
}

void PrinterRegistry::requireNoCardPrint(const Printer& printer, std::string_view action) {
    if (printer.status.card) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} cannot {} during a print from its own card. Let that finish, "
                                  "or use the printer's display.",
                                  printer.name(), action));
    }
}

void PrinterRegistry::requirePortFree(const serial::PortAddress& address, PrinterId except) const {
    for (const auto& [id, other] : printers_) {
        if (id != except && !other.isVirtual() &&
            identityOf(other.address) == identityOf(address)) {
            throw Problem(
                HttpStatus::Conflict,
                fmt::format("The port {} is busy: it belongs to {}.", address.name, other.name()));
        }
    }
}

void PrinterRegistry::checkSettings(const store::PrinterSettings& settings) const {
    checkScripts(settings);
    readChain(settings.postProcess, config_);
}

void PrinterRegistry::learnHeat(Printer& printer) {
    const double now = toSeconds(Clock::now().time_since_epoch()) * printer.address.speed;
    const auto observe = [now](motion::HeatCurve& curve, const serial::Reading& reading) {
        return curve.observe(now, reading.actual.value_or(0),
                             reading.actual ? reading.target.value_or(0) : 0);
    };
    const bool nozzleLearned = observe(printer.record.heat.nozzle, printer.temperatures.tools[0]);
    if (observe(printer.record.heat.bed, printer.temperatures.bed) || nozzleLearned) {
        save(printer, printer.record);
    }
}

void PrinterRegistry::attach(Printer& printer) {
    const store::PrinterSettings& settings = printer.record.settings;
    const auto key = std::make_shared<PortThread::Key>();
    const auto onEvent = [this, id = printer.record.id, key](const serial::Event& event) {
        const auto found = printers_.find(id);
        if (found != printers_.end() && found->second.connection == *key) {
            handle(found->second, event);
        }
    };
    *key = ports_.add({printer.address, settings.baud, sessionSettingsFor(settings),
                       openJournal(printer.record.id)},
                      onEvent);
    printer.connection = *key;
    drive(printer, firstOrder_(printer));
    connect(printer, {});
}

std::shared_ptr<serial::Journal> PrinterRegistry::openJournal(PrinterId id) {
    try {
        return std::make_shared<store::JournalFile>(data_.journal(id));
    } catch (const std::system_error& error) {
        log::error(
            fmt::format("A print on printer {} would not outlive a restart: {}", id, error.what()));
        // A later start must not take what is in it for the truth.
        std::error_code ignored;
        std::filesystem::remove(data_.journal(id), ignored);
        return nullptr;
    }
}

void PrinterRegistry::raise(Printer& printer, const serial::AlarmRaised& raised) {
    log::warn(fmt::format("Printer {}: {}", text::quote(printer.name()), raised.message));
    printer.alarms.push_back(
        {std::string(serial::kAlarmKindNames(raised.kind)), raised.message, unixNow()});
    if (printer.alarms.size() > store::kKeptAlarms) {
        printer.alarms.erase(printer.alarms.begin());
    }
    events_.publish(Change::Kind::Printer, printer.record.id);
    events_.publish(AlarmAdded{printer.record.id});
    store::addAlarm(data_.database(), printer.record.id, printer.alarms.back());
}

void PrinterRegistry::handle(Printer& printer, const serial::Event& event) {
    if (const auto* status = std::get_if<serial::Status>(&event)) {
        const serial::Status before = std::exchange(printer.status, *status);
        // Each step of a card print brings a new status.
        if (!status->card || status->state != before.state) {
            log::info(text::trim(fmt::format("Printer {} is {}. {}", text::quote(printer.name()),
                                             serial::kPrinterStateNames(status->state),
                                             status->problem)));
        }
        events_.publish(Change::Kind::Printer, printer.record.id);
    } else if (const auto* temperatures = std::get_if<serial::Temperatures>(&event)) {
        remember(printer, *temperatures);
        events_.publish(Change::Kind::Temperatures, printer.record.id);
        learnHeat(printer);
    } else if (const auto* capabilities = std::get_if<serial::Capabilities>(&event)) {
        store::PrinterRecord record = printer.record;
        record.capabilities.update(*capabilities);
        if (record.capabilities != printer.record.capabilities) {
            ++revision_;
            save(printer, record);
        }
    } else if (const auto* raised = std::get_if<serial::AlarmRaised>(&event)) {
        raise(printer, *raised);
    } else if (const auto* found = std::get_if<serial::BaudFound>(&event)) {
        store::PrinterRecord record = printer.record;
        record.settings.baud = found->baud;
        save(printer, record);
    }
    onEvent_(printer, event);
}

}  // namespace spinneret::fleet
