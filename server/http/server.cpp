#include "server/http/server.h"

#include <fmt/core.h>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <limits>

#include "core/base/error.h"
#include "core/text/strings.h"
#include "server/http/target.h"
#include "server/http/websocket.h"

namespace spinneret::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using namespace std::chrono_literals;
using asio::awaitable;
using asio::use_awaitable;
using Tcp = asio::ip::tcp;
using Parser = beast::http::request_parser<beast::http::buffer_body>;

constexpr long kMostConnections = 1000;
constexpr std::uint32_t kHeaderBytes = 16'384;
/// For the headers, and for each piece of a body. A slower client is cut off.
constexpr auto kStepTimeout = 30s;
/// A client that is still sending would lose our refusal if we closed at once.
constexpr auto kLingerTime = 10s;

/// The body of an answer that goes on for as long as the client listens.
struct Feed : Socket {
    explicit Feed(const asio::any_io_executor& executor) : signal(executor, kNever) {}

    void send(std::string message) override {
        open = open && backlog.size() <= kLargestBacklog;
        if (open) {
            backlog += fmt::format("{:x}\r\n{}\r\n", message.size(), message);
        }
        signal.cancel();
    }

    void close() override {
        open = false;
        signal.cancel();
    }

    bool isBehind() const override {
        return !backlog.empty();
    }

    asio::steady_timer signal;
    std::string backlog;
    bool open = true;
};

std::string formatHead(const Response& response, bool keepAlive) {
    std::string head =
        fmt::format("HTTP/1.1 {} {}\r\nConnection: {}\r\nX-Content-Type-Options: nosniff\r\n",
                    static_cast<int>(response.status), reasonPhrase(response.status),
                    keepAlive ? "keep-alive" : "close");
    if (response.feed) {
        head +=
            fmt::format("Content-Type: {}\r\nTransfer-Encoding: chunked\r\n", response.contentType);
    } else if (response.status != HttpStatus::NoContent &&
               response.status != HttpStatus::NotModified) {
        head += fmt::format("Content-Type: {}\r\nContent-Length: {}\r\n", response.contentType,
                            response.stream ? response.streamLength : response.body.size());
    }
    for (const auto& [name, value] : response.headers) {
        head += fmt::format("{}: {}\r\n", name, text::printable(value));
    }
    return head + "\r\n";
}

Problem explainReadError(const beast::error_code& error, std::uint64_t bodyBytes) {
    if (error == beast::http::error::header_limit) {
        return {HttpStatus::HeadersTooLarge, "The headers are larger than the limit of 16 KiB."};
    }
    if (error == beast::http::error::partial_message) {
        return {HttpStatus::BadRequest,
                fmt::format("The upload was cut off after {} bytes. Send it again.", bodyBytes)};
    }
    return {HttpStatus::BadRequest, fmt::format("This is not valid HTTP: {}.", error.message())};
}

class Connection {
public:
    Connection(Tcp::socket socket, Handler& application)
        : stream_(std::move(socket)), application_(application) {
        beast::error_code ignored;
        stream_.socket().set_option(Tcp::no_delay(true), ignored);
        address_ = stream_.socket().remote_endpoint(ignored).address().to_string();
    }

    /// Ends when the client leaves, which throws if it does so in the middle of something.
    awaitable<void> run() {
        bool open = true;
        while (open) {
            std::optional<Problem> refusal;
            try {
                open = co_await serveRequest();
            } catch (const boost::system::system_error&) {
                throw;
            } catch (const std::exception& error) {
                refusal = Problem::from(error);
            }
            if (refusal) {
                open = requestRead_ && keepAlive_;
                co_await refuse(*refusal, open);
            }
        }
    }

    awaitable<void> refuse(Problem problem, bool keepAlive) {
        co_await send(application_.refuse(problem, path_), keepAlive);
        if (keepAlive) {
            co_return;
        }
        stream_.socket().shutdown(Tcp::socket::shutdown_send);
        stream_.expires_after(kLingerTime);
        buffer_.clear();
        while (true) {
            co_await stream_.async_read_some(buffer_.prepare(kPieceBytes), use_awaitable);
        }
    }

private:
    /// Returns whether another request may follow.
    awaitable<bool> serveRequest() {
        Parser parser;
        parser.header_limit(kHeaderBytes);
        parser.body_limit(std::numeric_limits<std::uint64_t>::max());
        requestRead_ = false;
        headOnly_ = false;
        path_.clear();
        stream_.expires_after(kStepTimeout);
        beast::error_code error;
        co_await beast::http::async_read_header(stream_, buffer_, parser,
                                                asio::redirect_error(use_awaitable, error));
        if (error == beast::http::error::end_of_stream || error == beast::error::timeout) {
            co_return false;
        }
        if (error) {
            throw explainReadError(error, 0);
        }
        requestRead_ = parser.is_done();
        keepAlive_ = parser.keep_alive();
        headOnly_ = parser.get().method() == beast::http::verb::head;

        const Request request = describe(parser);
        path_ = request.path;
        if (beast::websocket::is_upgrade(parser.get())) {
            const auto socket = WebSocket::create();
            auto listener = application_.openSocket(request, socket);
            WebSocket::Handshake handshake(std::move(parser.get().base()));
            co_await socket->run(stream_.release_socket(), std::move(handshake),
                                 std::move(listener));
            co_return false;
        }

        const auto exchange = application_.begin(request);
        if (!requestRead_ && text::toLower(request.header("expect")) == "100-continue") {
            co_await write("HTTP/1.1 100 Continue\r\n\r\n");
        }
        co_await readBody(parser, *exchange);
        Response response = co_await awaitResponse(*exchange);
        co_await send(std::move(response), keepAlive_);
        co_return keepAlive_;
    }

    Request describe(const Parser& parser) const {
        Request request;
        request.method = headOnly_ ? "GET" : std::string(parser.get().method_string());
        readTarget(parser.get().target(), request);
        for (const auto& field : parser.get()) {
            request.headers[text::toLower(field.name_string())] = field.value();
        }
        if (const auto length = parser.content_length()) {
            request.contentLength = *length;
        }
        request.address = address_;
        return request;
    }

    awaitable<void> readBody(Parser& parser, Exchange& exchange) {
        const std::uint64_t expected = parser.content_length().value_or(kPieceBytes);
        std::vector<char> piece(parser.is_done() ? 0
                                                 : std::min<std::uint64_t>(expected, kPieceBytes));
        // Beast reads no more at a time than the buffer has room for.
        buffer_.reserve(piece.size());
        std::uint64_t received = 0;
        while (!parser.is_done()) {
            auto& body = parser.get().body();
            body.data = piece.data();
            body.size = piece.size();
            stream_.expires_after(kStepTimeout);
            beast::error_code error;
            co_await beast::http::async_read(stream_, buffer_, parser,
                                             asio::redirect_error(use_awaitable, error));
            const std::size_t count = piece.size() - body.size;
            received += count;
            if (error && error != beast::http::error::need_buffer) {
                throw explainReadError(error, received);
            }
            requestRead_ = parser.is_done();
            exchange.write({piece.data(), count});
        }
        buffer_.shrink_to_fit();
    }

    awaitable<Response> awaitResponse(Exchange& exchange) {
        struct Slot {
            asio::steady_timer signal;
            std::optional<Response> response;
        };
        const auto slot = std::make_shared<Slot>(
            Slot{asio::steady_timer(stream_.get_executor(), kNever), std::nullopt});
        exchange.finish([slot](Response response) {
            slot->response = std::move(response);
            slot->signal.cancel();
        });
        while (!slot->response) {
            beast::error_code cancelled;
            co_await slot->signal.async_wait(asio::redirect_error(use_awaitable, cancelled));
        }
        co_return std::move(*slot->response);
    }

    awaitable<void> send(Response response, bool keepAlive) {
        std::string bytes = formatHead(response, keepAlive);
        if (!headOnly_) {
            bytes += response.body;
        }
        co_await write(bytes);
        for (std::uint64_t left = headOnly_ ? 0 : response.streamLength; left > 0 && !bytes.empty();
             left -= bytes.size()) {
            bytes.resize(std::min<std::uint64_t>(kPieceBytes, left));
            bytes.resize(response.stream->read(bytes));
            co_await write(bytes);
        }
        if (response.feed && !headOnly_) {
            co_await sendFeed(response);
        }
    }

    awaitable<void> sendFeed(const Response& response) {
        const auto feed = std::make_shared<Feed>(stream_.get_executor());
        const auto feeder = response.feed(feed);
        while (feed->open) {
            if (feed->backlog.empty()) {
                beast::error_code cancelled;
                co_await feed->signal.async_wait(asio::redirect_error(use_awaitable, cancelled));
            }
            const std::string due = std::exchange(feed->backlog, {});
            co_await write(due);
        }
        co_await write("0\r\n\r\n");
    }

    awaitable<void> write(std::string_view bytes) {
        stream_.expires_after(kStepTimeout);
        co_await asio::async_write(stream_, asio::buffer(bytes), use_awaitable);
    }

    beast::tcp_stream stream_;
    beast::flat_buffer buffer_;
    Handler& application_;
    std::string address_;
    // Of the request being served.
    std::string path_;
    bool requestRead_ = false;
    bool keepAlive_ = false;
    bool headOnly_ = false;
};

/// Each connection holds a copy of `census`, so its use count is how many there are.
awaitable<void> serveConnection(Tcp::socket socket, Handler* application,
                                std::shared_ptr<int> census) {
    Connection connection(std::move(socket), *application);
    if (census.use_count() - 1 <= kMostConnections) {
        co_await connection.run();
        co_return;
    }
    census.reset();
    const Problem full(HttpStatus::Unavailable,
                       "The limit of 1000 connections is reached. Try again soon.");
    co_await connection.refuse(full, false);
}

awaitable<void> acceptConnections(std::shared_ptr<Tcp::acceptor> acceptor, Handler* application) {
    const auto census = std::make_shared<int>();
    asio::steady_timer pause(acceptor->get_executor());
    while (acceptor->is_open()) {
        beast::error_code error;
        Tcp::socket socket =
            co_await acceptor->async_accept(asio::redirect_error(use_awaitable, error));
        if (error) {
            // Most likely the process is out of descriptors, which passes.
            pause.expires_after(100ms);
            co_await pause.async_wait(use_awaitable);
        } else {
            asio::co_spawn(acceptor->get_executor(),
                           serveConnection(std::move(socket), application, census), asio::detached);
        }
    }
}

}  // namespace

struct Server::State {
    Tcp::acceptor acceptor;
};

Server::Server(EventLoop& loop, const std::string& listen) {
    const Origin origin = readOrigin(listen);
    if (!listen.ends_with(":" + origin.port)) {
        throw InputError(fmt::format("--listen takes HOST:PORT, such as 127.0.0.1:5000, not {}.",
                                     text::quote(listen)));
    }
    try {
        const Tcp::endpoint endpoint =
            *Tcp::resolver(loop.context())
                 .resolve(origin.host, origin.port, Tcp::resolver::passive);
        state_ = std::make_shared<State>(State{Tcp::acceptor(loop.context(), endpoint)});
    } catch (const boost::system::system_error& error) {
        throw InputError(fmt::format("Cannot listen on {}: {}. Name another address with --listen.",
                                     listen, error.code().message()));
    }
}

Server::~Server() {
    beast::error_code ignored;
    state_->acceptor.close(ignored);
}

void Server::serve(Handler& application) {
    const std::shared_ptr<Tcp::acceptor> acceptor(state_, &state_->acceptor);
    asio::co_spawn(acceptor->get_executor(), acceptConnections(acceptor, &application),
                   asio::detached);
}

Server::Binding Server::binding() const {
    const Tcp::endpoint endpoint = state_->acceptor.local_endpoint();
    return {endpoint.address().to_string(), endpoint.port(), endpoint.address().is_loopback()};
}

std::string Server::url() const {
    const Tcp::endpoint endpoint = state_->acceptor.local_endpoint();
    const auto address = endpoint.address();
    if (address.is_unspecified()) {
        return fmt::format("http://localhost:{}", endpoint.port());
    }
    const std::string host =
        address.is_v6() ? "[" + address.to_string() + "]" : address.to_string();
    return fmt::format("http://{}:{}", host, endpoint.port());
}

}  // namespace spinneret::http
