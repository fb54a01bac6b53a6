#include "server/http/websocket.h"

#include <boost/asio/use_awaitable.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <deque>

#include "core/base/limits.h"

namespace spinneret::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using Stream = beast::websocket::stream<asio::ip::tcp::socket, false>;

constexpr std::size_t kKeptBufferBytes = 64 * limits::kKiB;
constexpr std::chrono::seconds kHandshakeTimeout{10};
/// A client is pinged after half of this.
constexpr std::chrono::seconds kIdleTimeout{60};

class BeastWebSocket : public WebSocket, public std::enable_shared_from_this<BeastWebSocket> {
public:
    asio::awaitable<void> run(asio::ip::tcp::socket socket, Handshake handshake,
                              std::shared_ptr<SocketListener> listener) override {
        stream_ = std::make_unique<Stream>(std::move(socket));
        stream_->set_option(
            beast::websocket::stream_base::timeout{kHandshakeTimeout, kIdleTimeout, true});
        stream_->read_message_max(listener->largestMessage());
        co_await stream_->async_accept(handshake, asio::use_awaitable);
        open_ = true;
        writeNext();

        beast::flat_buffer buffer;
        while (true) {
            co_await stream_->async_read(buffer, asio::use_awaitable);
            listener->receive({static_cast<const char*>(buffer.data().data()), buffer.size()});
            buffer.clear();
            if (buffer.capacity() > kKeptBufferBytes) {
                buffer.shrink_to_fit();
            }
        }
    }

    void send(std::string message) override {
        if (backlogBytes_ > kLargestBacklog) {
            close();
            return;
        }
        backlogBytes_ += message.size();
        backlog_.push_back(std::move(message));
        if (backlog_.size() == 1) {
            writeNext();
        }
    }

    void close() override {
        open_ = false;
        if (stream_) {
            beast::error_code ignored;
            stream_->next_layer().close(ignored);
        }
    }

    bool isBehind() const override {
        return backlog_.size() > 1;
    }

private:
    void writeNext() {
        if (!open_ || backlog_.empty()) {
            return;
        }
        stream_->async_write(asio::buffer(backlog_.front()),
                             [self = shared_from_this()](beast::error_code error, std::size_t) {
                                 self->backlogBytes_ -= self->backlog_.front().size();
                                 self->backlog_.pop_front();
                                 self->open_ = self->open_ && !error;
                                 self->writeNext();
                             });
    }

    std::unique_ptr<Stream> stream_;
    /// The front one is being written.
    std::deque<std::string> backlog_;
    std::size_t backlogBytes_ = 0;
    bool open_ = false;
};

}  // namespace

std::shared_ptr<WebSocket> WebSocket::create() {
    return std::make_shared<BeastWebSocket>();
}

}  // namespace spinneret::http
