#pragma once

#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "core/runtime/event_loop.h"
#include "serial/link/printer_link.h"
#include "serial/session/driver.h"
#include "serial/sim/live_simulator.h"
#include "serial/transport/address.h"
#include "serial/transport/discovery.h"

namespace spinneret::serial {

/// Joins a Driver to a port and a clock, and keeps trying a port that will not open.
/// Make, use and destroy it only on its loop's thread.
class Connection {
public:
    using Callback = std::function<void()>;

    Connection(EventLoop& loop, LinkSettings settings, std::function<void(const Event&)> onEvent);

    /// See PrinterLink.
    void execute(const Command& command, const Callback& done);
    Diagnostics inspect(Diagnostics::Log log, std::uint64_t after) const;

private:
    struct Waiter {
        Time deadline;
        Callback then;
    };

    struct OpenedPort {
        FileDescriptor descriptor;
        std::optional<FoundPort> usb;
    };

    void connect(Callback then);
    void detectBaud(Callback then);
    void disconnect(Callback then);
    void leave(const Callback& then);
    void drive(const std::function<void(Driver&, Time)>& action, Callback then);

    bool isClosed() const {
        return !stream_ && !isOpening();
    }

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
    LinkSettings settings_;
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
    std::vector<Callback> afterClosing_;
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
