#include "serial/link/port_thread.h"

namespace spinneret::fleet {

PortThread::PortThread(EventLoop& mainLoop)
    : mainLoop_(mainLoop), sweeper_(loop_, [this] { sweep(); }), thread_([this] { loop_.run(); }) {}

PortThread::~PortThread() {
    loop_.post([this] { loop_.stop(); });
    thread_.join();
}

PortThread::Key PortThread::add(serial::ConnectionSettings settings,
                                std::function<void(const serial::Event&)> onEvent) {
    const Key key = ++lastKey_;
    auto forward = [this, onEvent = std::move(onEvent)](const serial::Event& event) {
        mainLoop_.post([onEvent, event] { onEvent(event); });
    };
    loop_.post([this, key, settings = std::move(settings), forward = std::move(forward)] {
        connections_[key] = std::make_unique<serial::Connection>(loop_, settings, forward);
    });
    return key;
}

void PortThread::remove(Key key) {
    loop_.post([this, key] {
        closing_.push_back(std::move(connections_.at(key)));
        connections_.erase(key);
        closing_.back()->disconnect();
        sweep();
    });
}

void PortThread::with(Key key, Action action, Callback then) {
    loop_.post([this, key, action = std::move(action), then = std::move(then)]() mutable {
        Callback done;
        if (then) {
            done = [this, then = std::move(then)]() mutable {
                mainLoop_.post(std::move(then));
            };
        }
        action(*connections_.at(key), std::move(done));
    });
}

void PortThread::sweep() {
    std::erase_if(closing_, [](const auto& connection) { return connection->isClosed(); });
    if (!closing_.empty()) {
        sweeper_.fireBy(Clock::now() + std::chrono::seconds(1));
    }
}

}  // namespace spinneret::fleet
