#pragma once

#include "server/api/dispatcher.h"
#include "server/api/rpc.h"
#include "server/http/messages.h"

namespace spinneret::api {

/// Leads each request to the page, an operation or the WebSocket, and checks who sent it before
/// any of its body is read.
class Router : public http::Handler {
public:
    Router(Dispatcher& dispatcher, fleet::Fleet& fleet)
        : dispatcher_(dispatcher), hub_(dispatcher, fleet) {}

    std::unique_ptr<http::Exchange> begin(const http::Request& request) override;
    std::shared_ptr<http::SocketListener> openSocket(const http::Request& request,
                                                     std::weak_ptr<http::Socket> socket) override;
    http::Response refuse(const Problem& problem, std::string_view path) override;

private:
    Dispatcher& dispatcher_;
    RpcHub hub_;
};

}  // namespace spinneret::api
