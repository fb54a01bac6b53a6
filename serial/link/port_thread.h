#pragma once

#include <map>
#include <thread>

#include "core/runtime/event_loop.h"
#include "serial/link/printer_link.h"

namespace spinneret::serial {

class Connection;

/// The thread that serves every printer's port, behind the links that it makes. It runs no disk
/// sync, database call, generator or client, so nothing can make a printer wait.
class PortThread : public LinkFactory {
public:
    explicit PortThread(EventLoop& mainLoop);
    PortThread(const PortThread&) = delete;
    PortThread& operator=(const PortThread&) = delete;
    ~PortThread() override;

    std::unique_ptr<PrinterLink> open(LinkSettings settings, EventHandler onEvent) override;

private:
    class ThreadLink;
    using Callback = std::function<void()>;
    using Key = std::uint64_t;

    /// What the port thread calls to have `then` run on the main loop. `then` itself stays there.
    Callback replyWith(Callback then);

    EventLoop& mainLoop_;
    EventLoop loop_;
    /// Only the port thread touches these while it runs.
    std::map<Key, std::unique_ptr<Connection>> connections_;
    Key lastKey_ = 0;
    std::shared_ptr<std::map<Key, Callback>> replies_ = std::make_shared<std::map<Key, Callback>>();
    std::thread thread_;
};

}  // namespace spinneret::serial
