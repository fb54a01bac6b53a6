#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/fleet/news.h"
#include "server/fleet/ports.h"
#include "server/fleet/printer.h"

namespace spinneret::fleet {

/// The printers, and what can be done to one apart from its jobs. Use it only on the main loop.
/// Refusals are thrown as Problem or InputError.
class Printers {
public:
    using EventHandler = std::function<void(Printer&, const serial::Event&)>;

    Printers(serial::EventLoop& loop, store::Database& database, const News& news);

    /// Connects the stored printers. `onEvent` gets each event after the printer has taken it in.
    void start(EventHandler onEvent);

    /// Disconnects them all, for the daemon's stop.
    void stop(const Callback& then);

    const std::map<PrinterId, Printer>& all() const {
        return printers_;
    }

    Printer& get(PrinterId id);

    Printer& add(const store::PrinterSettings& settings);
    void update(Printer& printer, const store::PrinterSettings& settings);
    void remove(Printer& printer);

    /// Stores a changed copy of a printer's record, and then takes it over.
    void save(Printer& printer, store::PrinterRecord record);

    void connect(Printer& printer, Callback then);
    void disconnect(Printer& printer, Callback then);
    void sendCommands(Printer& printer, const std::vector<std::string>& lines, Callback then);
    void emergencyStop(Printer& printer, Callback then);

    /// Runs `action` on the port thread. `then` follows when the printer has taken it.
    void drive(Printer& printer, std::function<void(serial::Driver&, serial::Time)> action,
               Callback then = {});

private:
    void requirePortFree(const serial::PortAddress& address, PrinterId except) const;
    void attach(Printer& printer);
    void handle(Printer& printer, const serial::Event& event);

    store::Database& database_;
    const News& news_;
    EventHandler onEvent_;
    std::map<PrinterId, Printer> printers_;
    Ports ports_;
};

}  // namespace spinneret::fleet
