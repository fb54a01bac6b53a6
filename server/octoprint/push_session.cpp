#include "server/octoprint/push_session.h"

#include <nlohmann/json.hpp>

#include "core/runtime/wall_clock.h"
#include "core/text/strings.h"
#include "server/octoprint/views.h"

namespace spinneret::octoprint {
namespace {

constexpr std::uint64_t kTicksToAHeartbeat = 50;
/// Some browsers show nothing of a stream until this much has come.
constexpr std::size_t kPreludeBytes = 2048;

/// Null for anything that is not a small piece of JSON, which OctoPrint passes over too.
Json parseOrNull(std::string_view text) {
    try {
        return parseJson(text);
    } catch (const Problem&) {
        return nullptr;
    }
}

}  // namespace

void PushSession::sendHello() {
    if (framing_ == Framing::Xhr) {
        sendFrame(std::string(kPreludeBytes, 'h'));
    }
    if (framing_ != Framing::Plain) {
        sendFrame("o");
    }
    push("connected", {{"version", kVersion},
                       {"display_version", kVersion},
                       {"branch", nullptr},
                       {"plugin_hash", "0"},
                       {"config_hash", "0"},
                       {"debug", false},
                       {"safe_mode", nullptr},
                       {"online", true},
                       {"permissions", Json::array()}});
}

void PushSession::receive(std::string_view message) {
    const Json parsed = parseOrNull(message);
    // SockJS sends a list of texts, each of which is JSON.
    for (const Json& item : parsed.is_array() ? parsed : Json::array({parsed})) {
        obey(item.is_string() ? parseOrNull(item.get_ref<const std::string&>()) : item);
    }
}

void PushSession::obey(const Json& message) {
    if (!message.is_object()) {
        return;
    }
    if (const Json auth = message.value("auth", Json()); auth.is_string()) {
        const std::string pair = auth;
        credentials_ = compat_.recall(pair.substr(pair.rfind(':') + 1)).value_or(Credentials{});
        historySent_ = false;
        lastSample_ = 0;
        lastLine_ = 0;
        requestState();
    }
    if (const Json throttle = message.value("throttle", Json()); throttle.is_number_unsigned()) {
        throttle_ = std::max<std::uint64_t>(throttle.get<std::uint64_t>(), 1);
    }
    if (const Json wanted = message.value("subscribe", Json()); wanted.is_object()) {
        wantsState_ = wanted.value("state", Json(false)) != false;
        wantsEvents_ = wanted.value("events", Json(false)) != false;
    }
}

void PushSession::tick() {
    if (++ticks_ % kTicksToAHeartbeat == 0) {
        const auto socket = socket_.lock();
        // A stranger must not hold one of the connections for good.
        if (socket && !credentials_ && ticks_ > kTicksToAHeartbeat) {
            socket->close();
        } else if (framing_ != Framing::Plain) {
            sendFrame("h");
        }
    }
    if (wantsState_ && ticks_ % throttle_ == 0) {
        requestState();
    }
}

void PushSession::pushEvent(PrinterId printer, const char* type, const Json& payload) {
    if (wantsEvents_ && (printer == 0 || printer == printer_) && isAuthorized()) {
        push("event", {{"type", type}, {"payload", payload}});
    }
}

/// A key that is revoked, or a session that ends, ends the pushes too.
bool PushSession::isAuthorized() {
    if (credentials_ && !services_.accounts.identify(*credentials_)) {
        credentials_.reset();
        push("reauthRequired", {{"reason", "stale"}});
    }
    return credentials_.has_value();
}

Task<> PushSession::requestState() {
    if (requesting_ || !isAuthorized()) {
        co_return;
    }
    fleet::PrinterRegistry& printers = services_.fleet.printers();
    serial::Diagnostics seen;
    const std::weak_ptr<PushSession> self = weak_from_this();
    if (printers.all().contains(printer_)) {
        requesting_ = true;
        seen = co_await printers.inspect(printers.get(printer_), serial::Diagnostics::Log::Terminal,
                                         lastLine_);
    }
    if (const auto session = self.lock()) {
        session->requesting_ = false;
        session->pushState(seen.lines, seen.link);
    }
}

void PushSession::pushState(const std::vector<serial::TrafficLine>& lines,
                            const serial::LinkHealth& link) {
    const fleet::Printer& printer = compat_.printer(printer_);
    Json logs = Json::array();
    Json messages = Json::array();
    for (const serial::TrafficLine& line : lines) {
        lastLine_ = line.id;
        logs.push_back((line.sent ? "Send: " : "Recv: ") + text::printable(line.text));
        if (!line.sent) {
            messages.push_back(text::printable(line.text));
        }
    }
    Json state = viewJob(services_, compat_, printer_);
    state.update({{"state", viewState(services_.fleet, printer)},
                  {"currentZ", nullptr},
                  {"offsets", printer.offsets.byHeater},
                  {"resends",
                   {{"count", link.resends},
                    {"transmitted", link.lines},
                    {"ratio", link.lines == 0 ? 0 : 100 * link.resends / link.lines}}},
                  {"temps", viewHistory(printer, lastSample_, printer.history.size())},
                  {"logs", logs},
                  {"messages", messages},
                  {"serverTime", unixNow()}});
    lastSample_ = printer.history.empty() ? 0 : printer.history.back().time;
    if (!std::exchange(historySent_, true)) {
        push("history", state);
        return;
    }
    state["busyFiles"] = printer.job ? Json::array({state.at("job").at("file")}) : Json::array();
    push("current", state);
}

void PushSession::push(const char* kind, const Json& content) {
    const std::string message = dumpJson({{kind, content}});
    sendFrame(framing_ == Framing::Plain ? message : "a[" + message + "]");
}

void PushSession::sendFrame(const std::string& frame) {
    if (const auto socket = socket_.lock()) {
        socket->send(framing_ == Framing::Xhr ? frame + "\n" : frame);
    }
}

}  // namespace spinneret::octoprint
