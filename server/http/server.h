#pragma once

#include <memory>
#include <string>

#include "core/runtime/event_loop.h"
#include "server/http/messages.h"

namespace spinneret::http {

/// Serves HTTP/1.1 and WebSockets on one loop, with a coroutine for each connection.
class Server {
public:
    /// Listens on `HOST:PORT` at once. Port 0 takes any that is free. Throws InputError.
    Server(EventLoop& loop, const std::string& listen);
    ~Server();

    /// Starts to answer. `application` must live for as long as the loop runs.
    void serve(Handler& application);

    struct Binding {
        std::string address;
        std::uint16_t port = 0;
        bool isLoopback = false;
    };

    Binding binding() const;

    /// Where a browser on this machine finds it, with no closing slash.
    std::string url() const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace spinneret::http
