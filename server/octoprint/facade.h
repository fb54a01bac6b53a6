#pragma once

#include <memory>

#include "server/octoprint/compat_state.h"
#include "server/octoprint/push.h"

namespace spinneret::octoprint {

/// OctoPrint's API over Spinneret's services: at the top for the default printer, and below
/// `/printers/{id}` for each. It passes every other request on to `native`.
class Facade : public http::Handler {
public:
    Facade(EventLoop& loop, Services& services, http::Handler& native)
        : services_(services), native_(native), compat_(services), push_(loop, services, compat_) {}

    std::unique_ptr<http::Exchange> begin(const http::Request& request) override;
    std::shared_ptr<http::SocketListener> openSocket(const http::Request& request,
                                                     std::weak_ptr<http::Socket> socket) override;
    http::Response refuse(const Problem& problem, std::string_view path) override;

private:
    Services& services_;
    http::Handler& native_;
    CompatState compat_;
    PushHub push_;
};

}  // namespace spinneret::octoprint
