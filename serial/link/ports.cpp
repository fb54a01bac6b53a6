#include "serial/link/ports.h"

namespace spinneret::fleet {

Ports::Ports(serial::EventLoop& mainLoop)
    : mainLoop_(mainLoop), sweeper_(loop_, [this] { sweep(); }), thread_([this] { loop_.run(); }) {}

Ports::~Ports() {
    loop_.post([this] { loop_.stop(); });
    thread_.join();
}

Ports::Key Ports::add(serial::ConnectionSettings settings,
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

void Ports::remove(Key key) {
    loop_.post([this, key] {
        closing_.push_back(std::move(connections_.at(key)));
        connections_.erase(key);
        closing_.back()->disconnect();
        sweep();
    });
}

void Ports::with(Key key, Action action, Callback then) {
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

void Ports::sweep() {
    std::erase_if(closing_, [](const auto& connection) { return connection->isClosed(); });
    if (!closing_.empty()) {
        sweeper_.ringBy(serial::Clock::now() + std::chrono::seconds(1));
    }
}

}  // namespace spinneret::fleet
