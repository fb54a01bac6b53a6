#pragma once

#include <memory>
#include <vector>

#include "server/http/messages.h"
#include "server/octoprint/compat_state.h"

namespace spinneret::octoprint {

class PushSession;

/// OctoPrint's push socket: as a plain WebSocket, and in SockJS frames over a WebSocket or XHR.
/// `route` is a path from `/sockjs` on.
class PushHub {
public:
    PushHub(EventLoop& loop, Services& services, CompatState& compat);
    PushHub(const PushHub&) = delete;
    PushHub& operator=(const PushHub&) = delete;
    ~PushHub() = default;

    /// Throws Problem if the route is no socket's.
    std::shared_ptr<http::SocketListener> open(std::string_view route, PrinterId printer,
                                               std::weak_ptr<http::Socket> socket);

    /// For a POST. Null unless the route is one of the XHR transport.
    std::unique_ptr<http::Exchange> begin(std::string_view route, PrinterId printer);

private:
    std::shared_ptr<PushSession> add(std::shared_ptr<PushSession> session);
    std::vector<std::shared_ptr<PushSession>> living();
    void tick();

    Services& services_;
    CompatState& compat_;
    std::vector<std::weak_ptr<PushSession>> sessions_;
    Timer ticker_;
};

}  // namespace spinneret::octoprint
