#include "server/api/rpc.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/base64.h"
#include "core/text/strings.h"
#include "server/features/printers/views.h"

namespace spinneret::api {
namespace {

// JSON-RPC's own codes. Every other error has its HTTP status as its code.
constexpr int kParseError = -32'700;
constexpr int kInvalidRequest = -32'600;
constexpr int kMethodNotFound = -32'601;
constexpr int kInvalidParams = -32'602;

constexpr std::size_t kLargestBatch = 100;
constexpr std::size_t kDownloadPiece = limits::kMiB;
/// A revoked key or an ended session goes on getting events for no longer than this.
constexpr std::chrono::seconds kRecheckInterval{1};

/// Takes the text of one answer, which is empty for a notification.
using Answer = std::function<void(const std::string&)>;

std::string formatError(const Json& id, int code, const Problem& problem) {
    const Json data{{"status", problem.status()}, {"title", problem.title()}};
    return dumpJson({{"jsonrpc", "2.0"},
                     {"id", id},
                     {"error", {{"code", code}, {"message", problem.what()}, {"data", data}}}});
}

std::string formatError(const Json& id, const Problem& problem) {
    const bool invalid =
        problem.status() == HttpStatus::Unprocessable || problem.status() == HttpStatus::BadRequest;
    return formatError(id, invalid ? kInvalidParams : static_cast<int>(problem.status()), problem);
}

/// A file can be far larger than a message should be, so it is fetched by offset: text in whole
/// lines.
std::string readPiece(const Download& download, const Params& params) {
    SeekableSource& file = *download.content;
    const auto offset = static_cast<std::uint64_t>(params.has("offset") ? params.id("offset") : 0);
    file.seek(std::min(offset, download.size));
    std::string piece = readUpTo(file, kDownloadPiece);
    const bool isText = download.type.starts_with("text/");
    if (const std::size_t end = piece.find_last_of("\r\n");
        isText && piece.size() == kDownloadPiece && end != std::string::npos) {
        piece.resize(end + 1);
    }
    const std::uint64_t next = offset + piece.size();
    return dumpJson({{isText ? "text" : "base64", isText ? piece : text::toBase64(piece)},
                     {"type", download.type},
                     {"nextOffset", next < download.size ? Json(next) : Json()}});
}

std::string formatEvent(fleet::Fleet& fleet, const fleet::Change& change) {
    using Kind = fleet::Change::Kind;
    const auto event = [](const char* method, const Json& params) {
        return dumpJson({{"jsonrpc", "2.0"}, {"method", method}, {"params", params}});
    };
    switch (change.kind) {
        case Kind::Printer:
            return event("printer.changed", viewPrinter(fleet, fleet.printers().get(change.id)));
        case Kind::Temperatures: {
            Json sample = viewSample(fleet.printers().get(change.id).history.back());
            sample["printer"] = change.id;
            return event("printer.temperatures", sample);
        }
        case Kind::PrinterRemoved:
            return event("printer.removed", {{"id", change.id}});
        case Kind::Job:
            return event("job.changed", viewJob(fleet, fleet.jobs().get(change.id)));
        case Kind::JobRemoved:
            break;
    }
    return event("job.removed", {{"id", change.id}});
}

}  // namespace

class RpcHub::Session : public http::SocketListener {
public:
    Session(Services& services, const Call& opening, std::weak_ptr<http::Socket> socket)
        : services_(services),
          credentials_(opening.credentials),
          address_(opening.address),
          socket_(std::move(socket)) {}

    void receive(std::string_view message) override {
        const Answer answer = [socket = socket_](const std::string& text) {
            if (const auto open = socket.lock(); open && !text.empty()) {
                open->send(text);
            }
        };
        Json parsed;
        try {
            parsed = parseJson(message);
        } catch (const Problem& problem) {
            answer(formatError(nullptr, kParseError, problem));
            return;
        }
        if (parsed.is_array() && !parsed.empty() && parsed.size() <= kLargestBatch) {
            callBatch(parsed, answer);
        } else {
            callOne(parsed, answer);
        }
    }

    std::size_t largestMessage() const override {
        return limits::kProfileBytes;
    }

    void push(const std::string& event) {
        const auto socket = socket_.lock();
        if (!socket) {
            return;
        }
        const Time now = Clock::now();
        if (now >= nextCheck_) {
            if (!services_.accounts.identify(credentials_)) {
                socket->close();
                return;
            }
            nextCheck_ = now + kRecheckInterval;
        }
        socket->send(event);
    }

private:
    void callBatch(Json& requests, const Answer& answer) {
        struct Batch {
            std::size_t waiting;
            std::string answers;
        };
        const auto batch = std::make_shared<Batch>(Batch{requests.size(), ""});
        for (Json& request : requests) {
            callOne(request, [batch, answer](const std::string& text) {
                if (!text.empty()) {
                    batch->answers += (batch->answers.empty() ? "[" : ",") + text;
                }
                if (--batch->waiting == 0 && !batch->answers.empty()) {
                    answer(batch->answers + "]");
                }
            });
        }
    }

    void callOne(Json& request, const Answer& answer) {
        const Json id = request.contains("id") ? request["id"] : Json();
        if (!request.contains("method") || !request["method"].is_string() || id.is_structured()) {
            const std::string detail = fmt::format(
                "A request is an object with jsonrpc, id, method and params, or a list of up to "
                "{}.",
                kLargestBatch);
            answer(formatError(id.is_structured() ? Json() : id, kInvalidRequest,
                               {HttpStatus::BadRequest, detail}));
            return;
        }
        const Answer respond = request.contains("id") ? answer : [answer](const std::string&) {
            answer("");
        };
        const std::string method = request["method"];
        const Operation* operation = findOperation(method);
        if (operation == nullptr) {
            const std::string detail =
                fmt::format("There is no method {}. Methods are the operationIds of openapi.json.",
                            text::quote(method));
            respond(formatError(id, kMethodNotFound, {HttpStatus::NotFound, detail}));
            return;
        }
        try {
            Call call{request["params"].empty() ? Params() : Params(std::move(request["params"])),
                      credentials_, std::nullopt, address_};
            authorize(services_, call, operation->role);
            operation->handler(
                services_, call,
                audited(services_, *operation, call, makeReply(id, call.params, respond)));
        } catch (const std::exception& error) {
            respond(formatError(id, Problem::from(error)));
        }
    }

    static Reply makeReply(const Json& id, const Params& params, const Answer& respond) {
        return [idText = dumpJson(id), params, respond](const std::function<Result()>& produce) {
            try {
                const Result result = produce();
                if (result.feed) {
                    throw Problem(HttpStatus::BadRequest, "A stream comes only over HTTP.");
                }
                respond(fmt::format(
                    R"({{"jsonrpc":"2.0","id":{},"result":{}}})", idText,
                    result.download ? readPiece(*result.download, params) : result.body));
            } catch (const std::exception& error) {
                respond(formatError(parseJson(idText), Problem::from(error)));
            }
        };
    }

    Services& services_;
    accounts::Credentials credentials_;
    std::string address_;
    std::weak_ptr<http::Socket> socket_;
    Time nextCheck_;
};

RpcHub::RpcHub(Services& services) : services_(services) {
    services.fleet.events().subscribe([this](const fleet::Change& change) { push(change); });
}

std::shared_ptr<http::SocketListener> RpcHub::open(const Call& call,
                                                   std::weak_ptr<http::Socket> socket) {
    std::erase_if(sessions_, [](const auto& session) { return session.expired(); });
    auto session = std::make_shared<Session>(services_, call, std::move(socket));
    sessions_.push_back(session);
    return session;
}

void RpcHub::push(const fleet::Change& change) {
    std::string event;
    for (const auto& listed : sessions_) {
        if (const auto session = listed.lock()) {
            if (event.empty()) {
                event = formatEvent(services_.fleet, change);
            }
            session->push(event);
        }
    }
}

}  // namespace spinneret::api
