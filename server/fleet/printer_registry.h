#pragma once

#include <list>
#include <map>
#include <string>
#include <vector>

#include "serial/link/printer_link.h"
#include "server/fleet/event_bus.h"
#include "server/fleet/printer.h"
#include "server/model/server_config.h"
#include "server/store/data_folder.h"

namespace spinneret::fleet {

/// The printers, and what can be done to one apart from its jobs. Use it only on the main loop.
/// Refusals are thrown as Problem or InputError.
class PrinterRegistry {
public:
    using EventHandler = std::function<void(Printer&, const serial::Event&)>;
    using FirstCommand = std::function<std::optional<serial::Command>(Printer&)>;

    PrinterRegistry(serial::LinkFactory& linkFactory, store::DataFolder& data,
                    const ServerConfig& config, const EventBus& events);

    /// Connects the stored printers. `firstCommand` says what a new link must know before its port
    /// opens. `onEvent` gets each event after the printer has taken it in.
    void start(FirstCommand firstCommand, EventHandler onEvent);

    /// Lets go of them all, for the daemon's stop.
    Task<> stop();

    const std::map<PrinterId, Printer>& all() const {
        return printers_;
    }

    Printer& get(PrinterId id);

    /// Counts up whenever anything changes that decides which jobs suit which printer.
    std::uint64_t revision() const {
        return revision_;
    }

    /// The one behind OctoPrint's API at the top: an admin's pick, or else the first. 0 is none.
    PrinterId defaultId() const;
    void makeDefault(const Printer& printer);

    Printer& add(const PrinterSettings& settings);
    void update(Printer& printer, const PrinterSettings& settings);
    void remove(Printer& printer);

    /// Stores a changed copy of a printer's record, and then takes it over.
    void save(Printer& printer, PrinterRecord record);

    Task<> connect(Printer& printer);
    Task<> disconnect(Printer& printer);
    Task<> detectBaud(Printer& printer);
    Task<> answer(Printer& printer, std::size_t choice);
    /// The heaters that are not named keep their offsets.
    void shiftHeat(Printer& printer, const std::map<std::string, double>& offsets);
    void clearAlarms(Printer& printer);
    Task<> emergencyStop(Printer& printer);

    Task<> send(const Printer& printer, serial::Command command);
    Task<serial::Diagnostics> inspect(const Printer& printer, serial::Diagnostics::Log log,
                                      std::uint64_t after = 0);

    /// Throws unless the printer is connected and answers.
    static void requireOnline(const Printer& printer);

    /// Throws if the printer has a question that only its knob can answer, or is not asking yet.
    static void requireAnswerable(const Printer& printer);

    /// Throws, with the reason, if its firmware cannot do that.
    static void requireFeature(const Printer& printer, serial::Feature feature);

    /// Throws while a print from its card is printing or paused.
    static void requireNoCardPrint(const Printer& printer, std::string_view action);

private:
    struct Link {
        std::unique_ptr<serial::PrinterLink> link;
        /// Whether its events still count.
        std::shared_ptr<bool> isCurrent;
    };

    void requirePortFree(const serial::PortAddress& address, PrinterId except) const;
    void checkSettings(const PrinterSettings& settings) const;
    void learnHeat(Printer& printer);
    void attach(Printer& printer);
    Task<> detach(PrinterId id);
    std::shared_ptr<serial::Journal> openJournal(PrinterId id);
    void raise(Printer& printer, const serial::AlarmRaised& raised);
    void handle(Printer& printer, const serial::Event& event);

    serial::LinkFactory& linkFactory_;
    store::DataFolder& data_;
    const ServerConfig& config_;
    const EventBus& events_;
    FirstCommand firstCommand_;
    EventHandler onEvent_;
    std::map<PrinterId, Printer> printers_;
    PrinterId picked_;
    std::uint64_t revision_ = 0;
    std::map<PrinterId, Link> links_;
    /// Those that a printer has had, until their heaters are off.
    std::list<Link> closing_;
};

}  // namespace spinneret::fleet
