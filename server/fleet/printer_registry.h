#pragma once

#include <map>
#include <string>
#include <vector>

#include "serial/link/port_thread.h"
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
    /// Something for a driver to do, on the port thread.
    using Order = std::function<void(serial::Driver&, Time)>;

    PrinterRegistry(EventLoop& loop, store::DataFolder& data, const ServerConfig& config,
                    const EventBus& events);

    /// Connects the stored printers. `firstOrder` says what a new driver must know before its port
    /// opens. `onEvent` gets each event after the printer has taken it in.
    void start(std::function<Order(Printer&)> firstOrder, EventHandler onEvent);

    /// Lets go of them all, for the daemon's stop.
    void stop(const Callback& then);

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

    Printer& add(const store::PrinterSettings& settings);
    void update(Printer& printer, const store::PrinterSettings& settings);
    void remove(Printer& printer);

    /// Stores a changed copy of a printer's record, and then takes it over.
    void save(Printer& printer, store::PrinterRecord record);

    void connect(Printer& printer, Callback then);
    void disconnect(Printer& printer, Callback then);
    void detectBaud(Printer& printer, Callback then);
    void answer(Printer& printer, std::size_t choice, Callback then);
    /// The heaters that are not named keep their offsets.
    void shiftHeat(Printer& printer, const std::map<std::string, double>& offsets);
    void clearAlarms(Printer& printer);
    void emergencyStop(Printer& printer, Callback then);

    /// `then` follows when the printer has taken what came of the order.
    void drive(Printer& printer, Order order, Callback then = {});

    /// Lets `look` copy something out of the driver, on the port thread.
    void inspect(const Printer& printer, std::function<void(const serial::Driver&)> look,
                 Callback then);

    /// Throws unless the printer is connected and answers.
    static void requireOnline(const Printer& printer);

    /// Throws if the printer has a question that only its knob can answer, or is not asking yet.
    static void requireAnswerable(const Printer& printer);

    /// Throws, with the reason, if its firmware cannot do that.
    static void requireFeature(const Printer& printer, serial::Feature feature);

    /// Throws while a print from its card is printing or paused.
    static void requireNoCardPrint(const Printer& printer, std::string_view action);

private:
    void requirePortFree(const serial::PortAddress& address, PrinterId except) const;
    void checkSettings(const store::PrinterSettings& settings) const;
    void learnHeat(Printer& printer);
    void attach(Printer& printer);
    std::shared_ptr<serial::Journal> openJournal(PrinterId id);
    void raise(Printer& printer, const serial::AlarmRaised& raised);
    void handle(Printer& printer, const serial::Event& event);

    store::DataFolder& data_;
    const ServerConfig& config_;
    const EventBus& events_;
    std::function<Order(Printer&)> firstOrder_;
    EventHandler onEvent_;
    std::map<PrinterId, Printer> printers_;
    PrinterId picked_;
    std::uint64_t revision_ = 0;
    PortThread ports_;
};

}  // namespace spinneret::fleet
