#include "serial/link/port_thread.h"

#include "serial/link/connection.h"

namespace spinneret::serial {

class PortThread::ThreadLink : public PrinterLink {
public:
    ThreadLink(PortThread& ports, LinkSettings settings, EventHandler onEvent)
        : ports_(ports),
          key_(++ports.lastKey_),
          onEvent_(std::make_shared<EventHandler>(std::move(onEvent))) {
        const auto forward = [&mainLoop = ports.mainLoop_,
                              handler = std::weak_ptr(onEvent_)](const Event& event) {
            mainLoop.post([handler, event] {
                if (const auto wanted = handler.lock()) {
                    (*wanted)(event);
                }
            });
        };
        ports.loop_.post([&ports, key = key_, settings = std::move(settings), forward] {
            ports.connections_[key] = std::make_unique<Connection>(ports.loop_, settings, forward);
        });
    }

    ThreadLink(const ThreadLink&) = delete;
    ThreadLink& operator=(const ThreadLink&) = delete;

    ~ThreadLink() override {
        ports_.loop_.post([&ports = ports_, key = key_] { ports.connections_.erase(key); });
    }

    Task<> send(Command command) override {
        const Promise<> promise;
        const Callback done = ports_.replyWith([promise] { promise.resolve(); });
        ports_.loop_.post([&ports = ports_, key = key_, command = std::move(command), done] {
            ports.connections_.at(key)->execute(command, done);
        });
        return promise.task();
    }

    Task<Diagnostics> inspect(Diagnostics::Log log, std::uint64_t after) override {
        const Promise<Diagnostics> promise;
        const auto seen = std::make_shared<Diagnostics>();
        const Callback done =
            ports_.replyWith([promise, seen] { promise.resolve(std::move(*seen)); });
        ports_.loop_.post([&ports = ports_, key = key_, log, after, seen, done] {
            *seen = ports.connections_.at(key)->inspect(log, after);
            done();
        });
        return promise.task();
    }

private:
    PortThread& ports_;
    Key key_;
    std::shared_ptr<EventHandler> onEvent_;
};

PortThread::PortThread(EventLoop& mainLoop)
    : mainLoop_(mainLoop), thread_([this] { loop_.run(); }) {}

PortThread::~PortThread() {
    loop_.post([this] { loop_.stop(); });
    thread_.join();
}

std::unique_ptr<PrinterLink> PortThread::open(LinkSettings settings, EventHandler onEvent) {
    return std::make_unique<ThreadLink>(*this, std::move(settings), std::move(onEvent));
}

PortThread::Callback PortThread::replyWith(Callback then) {
    const Key key = ++lastKey_;
    replies_->emplace(key, std::move(then));
    return [&mainLoop = mainLoop_, replies = std::weak_ptr(replies_), key] {
        mainLoop.post([replies, key] {
            if (const auto waiting = replies.lock()) {
                waiting->extract(key).mapped()();
            }
        });
    };
}

}  // namespace spinneret::serial
