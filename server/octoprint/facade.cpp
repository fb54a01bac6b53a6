#include "server/octoprint/facade.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/api/exchanges.h"
#include "server/octoprint/routes.h"

namespace spinneret::octoprint {
namespace {

struct Route {
    std::string_view method;
    /// A closing `*` stands for the rest of the path.
    std::string_view path;
    /// The native operation whose role it needs, and under whose name it is audited.
    std::string_view operation;
    Task<Result> (*handler)(const RequestContext&);
};

template <Result (*Handler)(const RequestContext&)>
Task<Result> atOnce(const RequestContext& context) {
    return Handler(context);
}

// clang-format off
constexpr auto kRoutes = std::to_array<Route>({
    {"GET",    "/api/version",                   "printers.get",        atOnce<getVersion>},
    {"GET",    "/api/server",                    "printers.get",        atOnce<getServer>},
    {"GET",    "/api/currentuser",               "health",              atOnce<getCurrentUser>},
    {"POST",   "/api/login",                     "health",              logIn},
    {"GET",    "/api/settings",                  "printers.get",        atOnce<getSettings>},
    {"GET",    "/api/printerprofiles",           "printers.get",        atOnce<getProfiles>},
    {"GET",    "/api/printerprofiles/_default",  "printers.get",        atOnce<getProfile>},
    {"GET",    "/api/system/commands",           "printers.get",        atOnce<getSystemCommands>},
    {"POST",   "/api/system/commands/*",         "printers.commands",   atOnce<runSystemCommand>},
    {"GET",    "/webcam",                        "health",              getWebcam},
    {"GET",    "/sockjs/info",                   "health",              atOnce<getSocketInfo>},

    {"GET",    "/plugin/appkeys/probe",          "health",              atOnce<probeKeys>},
    {"POST",   "/plugin/appkeys/request",        "health",              atOnce<askForKey>},
    {"GET",    "/plugin/appkeys/request/*",      "health",              atOnce<pollForKey>},
    {"GET",    "/plugin/appkeys/auth/*",         "health",              atOnce<openApproval>},
    {"POST",   "/plugin/appkeys/decision/*",     "applications.decide", atOnce<decideOnKey>},

    {"GET",    "/api/connection",                "printers.get",        atOnce<getConnection>},
    {"POST",   "/api/connection",                "printers.connect",    commandConnection},
    {"GET",    "/api/printer",                   "printers.get",        atOnce<getPrinter>},
    {"GET",    "/api/printer/*",                 "printers.get",        atOnce<getPrinterPart>},
    {"POST",   "/api/printer/tool",              "printers.heat",       commandTool},
    {"POST",   "/api/printer/bed",               "printers.heat",       commandHeater},
    {"POST",   "/api/printer/chamber",           "printers.heat",       commandHeater},
    {"POST",   "/api/printer/printhead",         "printers.jog",        commandHead},
    {"POST",   "/api/printer/command",           "printers.commands",   sendCommands},

    {"GET",    "/api/job",                       "jobs.get",            atOnce<getJob>},
    {"POST",   "/api/job",                       "jobs.update",         commandJob},

    {"GET",    "/api/files",                     "files.list",          atOnce<getFiles>},
    {"GET",    "/api/files/local",               "files.list",          atOnce<getFiles>},
    {"GET",    "/api/files/sdcard",              "files.list",          atOnce<getCardFiles>},
    {"GET",    "/api/files/local/*",             "files.get",           atOnce<getFile>},
    {"POST",   "/api/files/local",               "files.create",        uploadFile},
    {"POST",   "/api/files/local/*",             "files.print",         commandFile},
    {"DELETE", "/api/files/local/*",             "files.delete",        atOnce<deleteFile>},
    {"GET",    "/downloads/files/local/*",       "files.content",       atOnce<downloadFile>},
});
// clang-format on

/// A path taken apart, if it is one of OctoPrint's.
struct Address {
    /// Absent at the top.
    std::optional<PrinterId> printer;
    /// From `/api` or the like on.
    std::string_view route;
};

std::optional<Address> readAddress(std::string_view path) {
    constexpr std::array kTops{"/api/", "/plugin/", "/downloads/", "/sockjs/", "/webcam"};
    Address address;
    if (text::consume(path, "/printers/")) {
        address.printer = text::takeInteger(path).value_or(0);
    }
    // Home Assistant doubles this slash.
    while (path.starts_with("//")) {
        path.remove_prefix(1);
    }
    address.route = path;
    const bool native = path == "/api/v1" || path.starts_with("/api/v1/");
    const bool ours =
        std::ranges::any_of(kTops, [&](const char* top) { return path.starts_with(top); });
    return ours && !native ? std::optional(address) : std::nullopt;
}

std::optional<PrinterId> readBase(std::string_view path) {
    const auto printer = text::consume(path, "/printers/") ? text::takeInteger(path) : std::nullopt;
    return path.empty() || path == "/" ? printer : std::nullopt;
}

/// What the pattern's `*` stands for, if the path has its shape.
std::optional<std::string_view> matchRoute(std::string_view pattern, std::string_view path) {
    if (pattern.ends_with('*')) {
        return text::consume(path, pattern.substr(0, pattern.size() - 1)) && !path.empty()
                   ? std::optional(path)
                   : std::nullopt;
    }
    return text::consume(path, pattern) && (path.empty() || path == "/")
               ? std::optional<std::string_view>("")
               : std::nullopt;
}

/// Home Assistant asks for a new key only on 403, and no client knows 422.
http::Response refuseAsOctoPrint(const Problem& problem) {
    HttpStatus status = problem.status();
    if (status == HttpStatus::Unauthorized || status == HttpStatus::Unprocessable) {
        status =
            status == HttpStatus::Unauthorized ? HttpStatus::Forbidden : HttpStatus::BadRequest;
    }
    return {status, "application/json", dumpJson({{"error", problem.what()}})};
}

Task<Result> serveRoute(const Route& route, RequestContext context) {
    co_return co_await route.handler(context);
}

std::string baseOf(const http::Request& request, const Address& address) {
    const std::string_view host = request.header("host");
    return fmt::format("{}://{}{}{}", request.scheme, host.empty() ? "localhost" : host,
                       request.prefix,
                       address.printer ? fmt::format("/printers/{}", *address.printer) : "");
}

}  // namespace

void RequestContext::requireOnline() const {
    fleet::PrinterRegistry::requireOnline(printer());
}

bool RequestContext::says(const std::string& flag) const {
    const std::string written = params().has(flag) ? text::toLower(params().document(flag)) : "";
    return written == "true" || written == "yes" || written == "y" || written == "1";
}

void RequestContext::refuseCommand() const {
    throw Problem(HttpStatus::BadRequest, fmt::format("This route has no command {}.",
                                                      text::quote(params().text("command"))));
}

Result noContent() {
    return {"", HttpStatus::NoContent};
}

Task<Result> noContentAfter(Task<> done) {
    co_await done;
    co_return noContent();
}

Task<Result> noContentAfter(Task<bool> started) {
    co_await started;
    co_return noContent();
}

std::unique_ptr<http::Exchange> Facade::begin(const http::Request& request) {
    if (const auto printer = readBase(request.path); printer && request.method == "GET") {
        // Clients offer to open their printer's base URL in a browser.
        http::Response toPage{HttpStatus::Found, "text/plain", ""};
        toPage.headers.emplace_back("Location", fmt::format("/#/printers/{}", *printer));
        return api::makeFixedExchange(std::move(toPage), request);
    }
    const auto address = readAddress(request.path);
    if (!address) {
        return native_.begin(request);
    }
    Call call = api::describeCaller(request);
    if (const auto key = request.query.find("apikey");
        key != request.query.end() && call.credentials.apiKey.empty()) {
        call.credentials.apiKey = key->second;
    }
    if (request.method != "GET") {
        api::requireOwnPage(request, call);
    }
    const PrinterId printer = address->printer.value_or(services_.fleet.printers().defaultId());
    if (auto exchange = request.method == "POST" ? push_.begin(address->route, printer) : nullptr) {
        return exchange;
    }

    for (const Route& route : kRoutes) {
        const auto rest =
            route.method == request.method ? matchRoute(route.path, address->route) : std::nullopt;
        if (!rest) {
            continue;
        }
        const Operation& operation = *services_.dispatcher.routes().find(route.operation);
        services_.dispatcher.authorize(call, operation.role);
        if (address->printer) {
            services_.fleet.printers().get(printer);
        }
        const auto serve = [this, &route, request, printer, base = baseOf(request, *address),
                            rest = std::string(*rest)](Call& read) {
            return serveRoute(route, {services_, compat_, read, request, printer, base, rest});
        };
        const auto handle = [this, &operation, serve](Call read) {
            return services_.dispatcher.runAs(operation, std::move(read), serve);
        };
        // For the audit log.
        std::map<std::string, std::string> about{{"printer", std::to_string(printer)},
                                                 {"route", std::string(address->route)}};
        if (const auto& shown = compat_.printerState(printer).file;
            shown && route.handler == commandJob) {
            about["job"] = shown->path;
        }
        return api::makeCallExchange(services_.dispatcher.uploads(),
                                     {operation, handle, refuseAsOctoPrint}, std::move(call), about,
                                     request);
    }
    services_.dispatcher.authorize(call, Role::Viewer);
    throw Problem(HttpStatus::NotFound,
                  fmt::format("There is nothing at {}.", text::quote(request.path)));
}

std::shared_ptr<http::SocketListener> Facade::openSocket(const http::Request& request,
                                                         std::weak_ptr<http::Socket> socket) {
    const auto address = readAddress(request.path);
    if (!address) {
        return native_.openSocket(request, std::move(socket));
    }
    api::requireOwnPage(request, api::describeCaller(request));
    return push_.open(address->route,
                      address->printer.value_or(services_.fleet.printers().defaultId()),
                      std::move(socket));
}

http::Response Facade::refuse(const Problem& problem, std::string_view path) {
    return readAddress(path) ? refuseAsOctoPrint(problem) : native_.refuse(problem, path);
}

}  // namespace spinneret::octoprint
