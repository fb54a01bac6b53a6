#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "serial/link/connection.h"

namespace spinneret::fleet {

using Callback = std::function<void()>;

/// The thread that serves every printer's port, and the only way to reach it.
///
/// That thread runs no disk sync, database call, generator or client, so nothing can make a
/// printer wait. Call these functions on the main loop; callbacks come back on it too.
class PortThread {
public:
    using Key = std::uint64_t;
    using Action = std::function<void(serial::Connection&, Callback done)>;

    explicit PortThread(EventLoop& mainLoop);
    ~PortThread();

    /// Makes a connection, which is not yet connected.
    Key add(serial::ConnectionSettings settings, std::function<void(const serial::Event&)> onEvent);

    /// Disconnects it and lets it go. Its events may still come for a while.
    void remove(Key key);

    /// Runs `action` on the port thread, and `then` once that has called `done`.
    void with(Key key, Action action, Callback then);

private:
    void sweep();

    EventLoop& mainLoop_;
    EventLoop loop_;
    Key lastKey_ = 0;

    // Only the port thread touches these three while it runs.
    std::map<Key, std::unique_ptr<serial::Connection>> connections_;
    std::vector<std::unique_ptr<serial::Connection>> closing_;
    Timer sweeper_;

    std::thread thread_;
};

}  // namespace spinneret::fleet
