#pragma once

#include <memory>
#include <vector>

#include "server/api/dispatcher.h"
#include "server/fleet/fleet.h"
#include "server/http/messages.h"

namespace spinneret::api {

/// The WebSocket: JSON-RPC 2.0 calls of the operations, and the fleet's news pushed to everyone.
class RpcHub {
public:
    RpcHub(Dispatcher& dispatcher, fleet::Fleet& fleet);
    RpcHub(const RpcHub&) = delete;
    RpcHub& operator=(const RpcHub&) = delete;
    ~RpcHub() = default;

    /// `call` holds the credentials that the socket was opened with.
    std::shared_ptr<http::SocketListener> open(const Call& call,
                                               std::weak_ptr<http::Socket> socket);

private:
    class Session;

    void push(const fleet::Change& change);

    Dispatcher& dispatcher_;
    fleet::Fleet& fleet_;
    std::vector<std::weak_ptr<Session>> sessions_;
};

}  // namespace spinneret::api
