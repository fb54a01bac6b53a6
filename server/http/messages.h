#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/bytes.h"
#include "server/model/problem.h"

/// HTTP as the rest of the program sees it. Beast stays behind these types, in three source files.
namespace spinneret::http {

/// A request without its body.
struct Request {
    std::string method;
    /// Percent-decoded, as the query is.
    std::string path;
    std::map<std::string, std::string> query;
    /// Names are in lower case.
    std::map<std::string, std::string, std::less<>> headers;
    std::optional<std::uint64_t> contentLength;
    /// The client's IP address.
    std::string address;
    /// Of the URL that the client has used. A proxy may have taken the prefix off the path.
    std::string scheme = "http";
    std::string prefix;

    /// Empty if it is absent.
    std::string_view header(std::string_view name) const {
        const auto found = headers.find(name);
        return found == headers.end() ? std::string_view() : found->second;
    }
};

class Socket;
class SocketListener;

/// Gets the socket of a body that has no end of its own. What it returns is kept for as long as the
/// client stays.
using Feeder = std::function<std::shared_ptr<SocketListener>(std::weak_ptr<Socket>)>;

struct Response {
    HttpStatus status = HttpStatus::Ok;
    std::string contentType;
    std::string body;
    std::vector<std::pair<std::string, std::string>> headers;
    /// If set, `streamLength` bytes of this are the body.
    std::shared_ptr<ByteSource> stream;
    std::uint64_t streamLength = 0;
    /// If set, this makes the body.
    Feeder feed;
};

using Responder = std::function<void(Response)>;

/// One request that has been let in. It gets the body in pieces, and may throw to refuse it.
/// If the body never arrives whole, it is destroyed without finish().
class Exchange : public ByteSink {
public:
    /// Calls `respond` once, now or later. The exchange lives until then.
    virtual void finish(Responder respond) = 0;
};

/// The sending side of a WebSocket.
class Socket {
public:
    static constexpr std::size_t kLargestBacklog = std::size_t{8} << 20U;

    virtual ~Socket() = default;

    /// Never blocks. A client that falls too far behind is dropped.
    virtual void send(std::string message) = 0;
    virtual void close() = 0;

    /// Whether a message waits behind the one that is being written.
    virtual bool isBehind() const = 0;
};

/// The receiving side of a WebSocket. It is let go when the socket closes.
class SocketListener {
public:
    virtual ~SocketListener() = default;
    virtual void receive(std::string_view message) = 0;

    /// A longer one closes the socket.
    virtual std::size_t largestMessage() const = 0;
};

/// What a Server serves. Every call comes on the server's loop.
class Handler {
public:
    virtual ~Handler() = default;

    /// Called before any of the body is read. Throws to refuse the request.
    virtual std::unique_ptr<Exchange> begin(const Request& request) = 0;

    /// Called before the handshake is answered. Throws to refuse the socket.
    virtual std::shared_ptr<SocketListener> openSocket(const Request& request,
                                                       std::weak_ptr<Socket> socket) = 0;

    /// `path` is empty if the request was too broken to have one.
    virtual Response refuse(const Problem& problem, std::string_view path) = 0;
};

}  // namespace spinneret::http
