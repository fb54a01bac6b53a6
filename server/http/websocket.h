#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/message.hpp>
#include <memory>

#include "server/http/messages.h"

namespace spinneret::http {

/// One WebSocket connection. Only server.cpp uses this.
class WebSocket : public Socket {
public:
    using Handshake = boost::beast::http::request<boost::beast::http::empty_body>;

    static std::shared_ptr<WebSocket> create();

    /// Answers the handshake, then hands messages to `listener` until either side closes.
    virtual boost::asio::awaitable<void> run(boost::asio::ip::tcp::socket socket,
                                             Handshake handshake,
                                             std::shared_ptr<SocketListener> listener) = 0;
};

}  // namespace spinneret::http
