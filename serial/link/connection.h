#pragma once

#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "core/runtime/event_loop.h"
#include "serial/session/driver.h"
#include "serial/sim/live_simulator.h"
#include "serial/transport/address.h"
#include "serial/transport/discovery.h"

namespace spinneret::serial {

struct ConnectionSettings {
    PortAddress address;
    int baud = 115'200;
    SessionSettings driver;
    std::shared_ptr<Journal> journal;
};

/// Joins a Driver to a port and a clock, and keeps trying a port that will not open.
/// Make, use and destroy it only on its loop's thread.
class Connection {
public:
    using Callback = std::function<void()>;

    Connection(EventLoop& loop, ConnectionSettings settings,
               std::function<void(const Event&)> onEvent);

    /// Opens the port, and resets a board that has halted or does not answer. `then` is called
    /// once the port has opened or failed to.
    void connect(Callback then = {});

    /// Connects at one usual rate after another, until the printer answers and a BaudFound says so.
    void detectBaud(Callback then = {});

    /// Turns the heaters off, closes the port, and stops trying it.
    void disconnect(Callback then = {});

    /// Closes the port within a short while, because the process is about to end.
    void leave(const Callback& then);

    /// Hands the driver to `action`. `then` is called when the printer has taken what came of
    /// that, or after a short while if it is slow.
    void drive(const std::function<void(Driver&, Time)>& action, Callback then = {});

    const Driver& driver() const {
        return driver_;
    }

    /// Whether destroying it now would neither cut a printer off nor wait for a port to open.
    bool isClosed() const {
        return !stream_ && !isOpening();
    }

private:
    struct Waiter {
        Time deadline;
        Callback then;
    };

    struct OpenedPort {
        FileDescriptor descriptor;
        std::optional<FoundPort> usb;
    };

    static OpenedPort openPort(const PortAddress& address, int baud,
                               const std::optional<FoundPort>& usb, bool resetBoard);

    bool isOpening() const {
        return opening_.valid();
    }

    void open(bool resetBoard);
    void finishOpening();
    void attach(FileDescriptor port);
    void close(const std::string& problem);
    void closeWithHeatersOff();
    void advance();
    void flush();
    void searchBaud(Time now);
    void releaseWaiters(Time now);

    EventLoop& loop_;
    ConnectionSettings settings_;
    std::function<void(const Event&)> onEvent_;
    Driver driver_;
    Timer timer_;
    std::unique_ptr<Stream> stream_;
    std::unique_ptr<sim::LiveSimulator> simulator_;
    /// Opening can block on a driver or a name server, so it has a thread of its own.
    std::future<OpenedPort> opening_;
    /// The USB device last opened, which may come back under another name.
    std::optional<FoundPort> usb_;
    std::vector<Callback> afterOpening_;
    std::vector<Waiter> waiters_;
    /// While detecting: the rates still to try, from the back. The last is the one to fall back on.
    std::vector<int> bauds_;
    bool wanted_ = false;
    bool closing_ = false;
    bool troubled_ = false;
    Time retryAt_ = kNever;
    Time nextBaudAt_ = kNever;
};

}  // namespace spinneret::serial
