#pragma once

#include <memory>
#include <vector>

#include "server/http/messages.h"
#include "server/routing/operation.h"

namespace spinneret::api {

/// The WebSocket: JSON-RPC 2.0 calls of the operations, and the fleet's news pushed to everyone.
class RpcHub {
public:
    explicit RpcHub(Services& services);
    RpcHub(const RpcHub&) = delete;
    RpcHub& operator=(const RpcHub&) = delete;
    ~RpcHub() = default;

    /// `call` holds the credentials that the socket was opened with.
    std::shared_ptr<http::SocketListener> open(const Call& call,
                                               std::weak_ptr<http::Socket> socket);

private:
    class Session;

    void push(const fleet::Change& change);

    Services& services_;
    std::vector<std::weak_ptr<Session>> sessions_;
};

}  // namespace spinneret::api
