#include "server/octoprint/push.h"

#include <nlohmann/json.hpp>

#include "core/text/strings.h"
#include "server/octoprint/push_session.h"

namespace spinneret::octoprint {
namespace {

/// Reads a small body, and answers with what `answer` makes of it.
class SmallExchange : public http::Exchange {
public:
    explicit SmallExchange(std::function<http::Response(const std::string&)> answer)
        : answer_(std::move(answer)) {}

    void write(std::string_view bytes) override {
        body_ += bytes;
        if (body_.size() > PushSession::kLargestMessage) {
            throw Problem(HttpStatus::TooLarge, "The message is too long for the push socket.");
        }
    }

    void finish(http::Responder respond) override {
        respond(answer_(body_));
    }

private:
    std::function<http::Response(const std::string&)> answer_;
    std::string body_;
};

}  // namespace

PushHub::PushHub(EventLoop& loop, Services& services, CompatState& compat)
    : services_(services), compat_(compat), ticker_(loop, [this] { tick(); }) {
    compat.listen([this](PrinterId printer, const char* type, const Json& payload) {
        for (const auto& session : living()) {
            session->pushEvent(printer, type, payload);
        }
    });
}

std::shared_ptr<http::SocketListener> PushHub::open(std::string_view route, PrinterId printer,
                                                    std::weak_ptr<http::Socket> socket) {
    const auto parts = text::split(route, "/");
    if (parts.front() != "sockjs" || parts.back() != "websocket" ||
        (parts.size() != 2 && parts.size() != 4)) {
        throw Problem(HttpStatus::NotFound, "The push socket is at /sockjs/websocket.");
    }
    const auto framing =
        parts.size() == 2 ? PushSession::Framing::Plain : PushSession::Framing::SockJs;
    return add(
        std::make_shared<PushSession>(services_, compat_, printer, framing, "", std::move(socket)));
}

std::unique_ptr<http::Exchange> PushHub::begin(std::string_view route, PrinterId printer) {
    const auto parts = text::split(route, "/");
    if (parts.size() != 4 || parts[0] != "sockjs" ||
        (parts[3] != "xhr_streaming" && parts[3] != "xhr_send")) {
        return nullptr;
    }
    const std::string name(parts[2]);
    const auto stream = [this, printer, name](const std::string&) {
        http::Response response{HttpStatus::Ok, "application/javascript; charset=UTF-8"};
        response.feed = [this, printer, name](std::weak_ptr<http::Socket> socket) {
            return add(std::make_shared<PushSession>(
                services_, compat_, printer, PushSession::Framing::Xhr, name, std::move(socket)));
        };
        return response;
    };
    const auto deliver = [this, name](const std::string& body) {
        for (const auto& session : living()) {
            if (session->name() == name) {
                session->receive(body);
                return http::Response{HttpStatus::NoContent};
            }
        }
        throw Problem(HttpStatus::NotFound, "This push session has ended.");
    };
    if (parts[3] == "xhr_send") {
        return std::make_unique<SmallExchange>(deliver);
    }
    return std::make_unique<SmallExchange>(stream);
}

std::shared_ptr<PushSession> PushHub::add(std::shared_ptr<PushSession> session) {
    sessions_.push_back(session);
    session->sendHello();
    ticker_.fireBy(Clock::now() + PushSession::kTick);
    return session;
}

std::vector<std::shared_ptr<PushSession>> PushHub::living() {
    std::erase_if(sessions_, [](const auto& session) { return session.expired(); });
    return {sessions_.begin(), sessions_.end()};
}

void PushHub::tick() {
    const auto sessions = living();
    if (!sessions.empty()) {
        ticker_.fireBy(Clock::now() + PushSession::kTick);
    }
    for (const auto& session : sessions) {
        session->tick();
    }
}

}  // namespace spinneret::octoprint
