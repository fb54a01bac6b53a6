#include "server/fleet/printer_registry.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/runtime/log.h"
#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/model/post_process_chain.h"
#include "server/model/problem.h"
#include "server/store/journal_file.h"

namespace spinneret::fleet {
namespace {

namespace command = serial::command;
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

PrinterRegistry::PrinterRegistry(serial::LinkFactory& linkFactory, store::DataFolder& data,
                                 const ServerConfig& config, const EventBus& events)
    : linkFactory_(linkFactory),
      data_(data),
      config_(config),
      events_(events),
      picked_(store::loadDefaultPrinter(data.database())) {
    for (const PrinterRecord& record : store::loadPrinters(data.database())) {
        printers_[record.id] = {record, serial::PortAddress::parse(record.settings.port)};
        printers_[record.id].alarms = store::loadAlarms(data.database(), record.id);
    }
}

void PrinterRegistry::start(FirstCommand firstCommand, EventHandler onEvent) {
    firstCommand_ = std::move(firstCommand);
    onEvent_ = std::move(onEvent);
    for (auto& [id, printer] : printers_) {
        attach(printer);
    }
}

Task<> PrinterRegistry::stop() {
    std::vector<Task<>> leaving;
    leaving.reserve(printers_.size());
    for (const auto& [id, printer] : printers_) {
        leaving.push_back(send(printer, command::Leave{}));
    }
    for (const Task<>& each : leaving) {
        co_await each;
    }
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

Printer& PrinterRegistry::add(const PrinterSettings& settings) {
    const auto address = serial::PortAddress::parse(settings.port);
    requirePortFree(address, 0);
    checkSettings(settings);
    PrinterRecord record{0, settings};
    store::savePrinter(data_.database(), record);
    Printer& printer = printers_[record.id] = {record, address};
    ++revision_;
    attach(printer);
    events_.publish(Change::Kind::Printer, record.id);
    return printer;
}

void PrinterRegistry::update(Printer& printer, const PrinterSettings& settings) {
    const auto address = serial::PortAddress::parse(settings.port);
    requirePortFree(address, printer.record.id);
    checkSettings(settings);
    const bool rewired = settings.port != printer.record.settings.port ||
                         settings.baud != printer.record.settings.baud;
    PrinterRecord record = printer.record;
    record.settings = settings;
    ++revision_;
    // Another port may well lead to another board.
    record.capabilities = settings.port == printer.record.settings.port ? record.capabilities
                                                                        : serial::Capabilities{};
    save(printer, record);
    if (rewired) {
        detach(printer.record.id);
        printer.address = address;
        printer.status = {};
        printer.offsets = {};
        attach(printer);
    } else {
        send(printer, command::Configure{sessionSettingsFor(settings)});
    }
}

void PrinterRegistry::remove(Printer& printer) {
    const PrinterId id = printer.record.id;
    store::deletePrinter(data_.database(), id);
    detach(printer.record.id);
    printers_.erase(id);
    ++revision_;
    std::error_code ignored;
    std::filesystem::remove(data_.journal(id), ignored);
    events_.publish(Change::Kind::PrinterRemoved, id);
}

void PrinterRegistry::save(Printer& printer, PrinterRecord record) {
    store::savePrinter(data_.database(), record);
    printer.record = std::move(record);
    printer.setup = setupOf(printer.record);
    events_.publish(Change::Kind::Printer, printer.record.id);
}

Task<> PrinterRegistry::connect(Printer& printer) {
    printer.disconnected = false;
    return send(printer, command::Connect{});
}

Task<> PrinterRegistry::disconnect(Printer& printer) {
    printer.disconnected = true;
    return send(printer, command::Disconnect{});
}

Task<> PrinterRegistry::detectBaud(Printer& printer) {
    printer.disconnected = false;
    return send(printer, command::DetectBaud{});
}

Task<> PrinterRegistry::answer(Printer& printer, std::size_t choice) {
    const auto& question = printer.status.question;
    if (!question) {
        throw Problem(HttpStatus::Conflict,
                      fmt::format("{} has no question open.", printer.name()));
    }
    requireAnswerable(printer);
    if (choice >= question->choices.size()) {
        throw InputError(fmt::format("choice must be from 0 to {}.", question->choices.size() - 1));
    }
    return send(printer, command::Answer{choice});
}

void PrinterRegistry::shiftHeat(Printer& printer, const std::map<std::string, double>& offsets) {
    for (const auto& [heater, degrees] : offsets) {
        printer.offsets.byHeater[heater] = degrees;
    }
    std::erase_if(printer.offsets.byHeater, [](const auto& offset) { return offset.second == 0; });
    events_.publish(Change::Kind::Printer, printer.record.id);
    send(printer, command::ShiftHeat{printer.offsets});
}

void PrinterRegistry::clearAlarms(Printer& printer) {
    store::clearAlarms(data_.database(), printer.record.id);
    printer.alarms.clear();
    events_.publish(Change::Kind::Printer, printer.record.id);
}

Task<> PrinterRegistry::emergencyStop(Printer& printer) {
    if (printer.status.state == PrinterState::Offline && !printer.job) {
        refuseInState(printer, "be stopped from here");
    }
    return send(printer, command::EmergencyStop{});
}

Task<> PrinterRegistry::send(const Printer& printer, serial::Command command) {
    return links_.at(printer.record.id).link->send(std::move(command));
}

Task<serial::Diagnostics> PrinterRegistry::inspect(const Printer& printer,
                                                   serial::Diagnostics::Log log,
                                                   std::uint64_t after) {
    return links_.at(printer.record.id).link->inspect(log, after);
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

void PrinterRegistry::checkSettings(const PrinterSettings& settings) const {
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
    const PrinterId id = printer.record.id;
    const PrinterSettings& settings = printer.record.settings;
    const auto isCurrent = std::make_shared<bool>(true);
    const auto onEvent = [this, id, isCurrent](const serial::Event& event) {
        if (*isCurrent) {
            handle(printers_.at(id), event);
        }
    };
    links_[id] = {linkFactory_.open({printer.address, settings.baud, sessionSettingsFor(settings),
                                     openJournal(id)},
                                    onEvent),
                  isCurrent};
    if (auto first = firstCommand_(printer)) {
        send(printer, std::move(*first));
    }
    connect(printer);
}

Task<> PrinterRegistry::detach(PrinterId id) {
    const auto old = closing_.insert(closing_.end(), std::move(links_.extract(id).mapped()));
    *old->isCurrent = false;
    const Task<> closed = old->link->send(command::Close{});
    co_await closed;
    closing_.erase(old);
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
        PrinterRecord record = printer.record;
        record.capabilities.update(*capabilities);
        if (record.capabilities != printer.record.capabilities) {
            ++revision_;
            save(printer, record);
        }
    } else if (const auto* raised = std::get_if<serial::AlarmRaised>(&event)) {
        raise(printer, *raised);
    } else if (const auto* found = std::get_if<serial::BaudFound>(&event)) {
        PrinterRecord record = printer.record;
        record.settings.baud = found->baud;
        save(printer, record);
    }
    onEvent_(printer, event);
}

}  // namespace spinneret::fleet
