#pragma once

#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "serial/driver/driver.h"
#include "serial/io/event_loop.h"
#include "serial/port/address.h"
#include "serial/sim/live_simulator.h"

namespace spinneret::serial {

struct ConnectionSettings {
    PortAddress address;
    int baud = 115'200;
    MachineLimits machine;
};

/// Joins a Driver to a port and a clock, and keeps trying a port that will not open.
/// Make, use and destroy it only on its loop's thread.
class Connection {
public:
    using Callback = std::function<void()>;

    Connection(EventLoop& loop, ConnectionSettings settings,
               std::function<void(const Event&)> onEvent);

    /// Opens the port, and resets a halted board. `then` is called once that has worked or failed.
    void connect(Callback then = {});

    /// Turns the heaters off, closes the port, and stops trying it.
    void disconnect(Callback then = {});

    /// Hands the driver to `action`. `then` is called when the printer has taken what came of
    /// that, or after a short while if it is slow.
    void drive(const std::function<void(Driver&, Time)>& action, Callback then = {});

    /// Whether destroying it now would neither cut a printer off nor wait for a port to open.
    bool isClosed() const {
        return !stream_ && !isOpening();
    }

private:
    struct Waiter {
        Time deadline;
        Callback then;
    };

    bool isOpening() const {
        return opening_.valid();
    }

    void open(bool resetBoard);
    void finishOpening();
    void attach(FileDescriptor port);
    void close(const std::string& problem);
    void advance();
    void releaseWaiters(Time now);

    EventLoop& loop_;
    ConnectionSettings settings_;
    std::function<void(const Event&)> onEvent_;
    Driver driver_;
    Alarm alarm_;
    std::unique_ptr<Stream> stream_;
    std::unique_ptr<sim::LiveSimulator> simulator_;
    /// Opening can block on a driver or a name server, so it has a thread of its own.
    std::future<FileDescriptor> opening_;
    std::vector<Callback> afterOpening_;
    std::vector<Waiter> waiters_;
    bool wanted_ = false;
    bool closing_ = false;
    Time retryAt_ = kNever;
};

}  // namespace spinneret::serial
