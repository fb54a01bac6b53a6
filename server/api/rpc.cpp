#include "server/api/rpc.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/base64.h"
#include "core/text/strings.h"
#include "server/features/jobs/views.h"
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
            return event("printer.changed",
                         printers::viewPrinter(fleet, fleet.printers().get(change.id)));
        case Kind::Temperatures: {
            Json sample = printers::viewSample(fleet.printers().get(change.id).history.back());
            sample["printer"] = change.id;
            return event("printer.temperatures", sample);
        }
        case Kind::PrinterRemoved:
            return event("printer.removed", {{"id", change.id}});
        case Kind::Job:
            return event("job.changed", jobs::viewJob(fleet, fleet.jobs().get(change.id)));
        case Kind::JobRemoved:
            break;
    }
    return event("job.removed", {{"id", change.id}});
}

/// The text of the answer, which is empty for a notification.
Task<std::string> callOne(Dispatcher& dispatcher, Call call, Json request) {
    const Json id = request.contains("id") ? request["id"] : Json();
    if (!request.contains("method") || !request["method"].is_string() || id.is_structured()) {
        const std::string detail = fmt::format(
            "A request is an object with jsonrpc, id, method and params, or a list of up to {}.",
            kLargestBatch);
        co_return formatError(id.is_structured() ? Json() : id, kInvalidRequest,
                              {HttpStatus::BadRequest, detail});
    }
    const bool isAnswered = request.contains("id");
    const std::string method = request["method"];
    const Operation* operation = dispatcher.routes().find(method);
    if (operation == nullptr) {
        const std::string detail =
            fmt::format("There is no method {}. Methods are the operationIds of openapi.json.",
                        text::quote(method));
        co_return isAnswered ? formatError(id, kMethodNotFound, {HttpStatus::NotFound, detail})
                             : "";
    }

    std::string answer;
    try {
        const Params params =
            request["params"].empty() ? Params() : Params(std::move(request["params"]));
        call.params = params;
        dispatcher.authorize(call, operation->role);
        const Task<Result> handled = dispatcher.run(*operation, std::move(call));
        const Result result = co_await handled;
        if (result.feed) {
            throw Problem(HttpStatus::BadRequest, "A stream comes only over HTTP.");
        }
        answer = fmt::format(R"({{"jsonrpc":"2.0","id":{},"result":{}}})", dumpJson(id),
                             result.download ? readPiece(*result.download, params) : result.body);
    } catch (const std::exception& error) {
        answer = formatError(id, Problem::from(error));
    }
    co_return isAnswered ? std::move(answer) : "";
}

/// All are started before any is awaited.
Task<std::string> callBatch(Dispatcher& dispatcher, Call call, Json requests) {
    std::vector<Task<std::string>> calls;
    for (Json& request : requests) {
        calls.push_back(callOne(dispatcher, call, std::move(request)));
    }
    std::string answers;
    for (const Task<std::string>& each : calls) {
        const std::string answer = co_await each;
        if (!answer.empty()) {
            answers += (answers.empty() ? "[" : ",") + answer;
        }
    }
    co_return answers.empty() ? "" : answers + "]";
}

Task<> sendAnswer(std::weak_ptr<http::Socket> socket, Task<std::string> answer) {
    std::string text = co_await answer;
    if (const auto open = socket.lock(); open && !text.empty()) {
        open->send(std::move(text));
    }
}

}  // namespace

class RpcHub::Session : public http::SocketListener {
public:
    Session(Dispatcher& dispatcher, const Call& opening, std::weak_ptr<http::Socket> socket)
        : dispatcher_(dispatcher),
          credentials_(opening.credentials),
          address_(opening.address),
          socket_(std::move(socket)) {}

    void receive(std::string_view message) override {
        Json parsed;
        try {
            parsed = parseJson(message);
        } catch (const Problem& problem) {
            sendAnswer(socket_, formatError(nullptr, kParseError, problem));
            return;
        }
        const bool isBatch = parsed.is_array() && !parsed.empty() && parsed.size() <= kLargestBatch;
        const Call call{.credentials = credentials_, .address = address_};
        sendAnswer(socket_, (isBatch ? callBatch : callOne)(dispatcher_, call, std::move(parsed)));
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
            if (!dispatcher_.isSignedIn(credentials_)) {
                socket->close();
                return;
            }
            nextCheck_ = now + kRecheckInterval;
        }
        socket->send(event);
    }

private:
    Dispatcher& dispatcher_;
    Credentials credentials_;
    std::string address_;
    std::weak_ptr<http::Socket> socket_;
    Time nextCheck_;
};

RpcHub::RpcHub(Dispatcher& dispatcher, fleet::Fleet& fleet)
    : dispatcher_(dispatcher), fleet_(fleet) {
    fleet.events().subscribe([this](const fleet::Change& change) { push(change); });
}

std::shared_ptr<http::SocketListener> RpcHub::open(const Call& call,
                                                   std::weak_ptr<http::Socket> socket) {
    std::erase_if(sessions_, [](const auto& session) { return session.expired(); });
    auto session = std::make_shared<Session>(dispatcher_, call, std::move(socket));
    sessions_.push_back(session);
    return session;
}

void RpcHub::push(const fleet::Change& change) {
    std::string event;
    for (const auto& listed : sessions_) {
        if (const auto session = listed.lock()) {
            if (event.empty()) {
                event = formatEvent(fleet_, change);
            }
            session->push(event);
        }
    }
}

}  // namespace spinneret::api
