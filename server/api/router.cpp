#include "server/api/router.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"
#include "server/api/exchanges.h"
#include "server/api/page.h"
#include "server/api/responses.h"

namespace spinneret::api {
namespace {

constexpr std::string_view kPrefix = "/api/v1";
constexpr std::string_view kSocketPath = "/api/v1/ws";

/// The id in `path` if it has the shape of `pattern`. That is empty for a pattern without one.
std::optional<std::string> match(std::string_view pattern, std::string_view path) {
    constexpr std::string_view kId = "{id}";
    const std::size_t at = pattern.find(kId);
    if (at == std::string_view::npos) {
        return pattern == path ? std::optional<std::string>("") : std::nullopt;
    }
    if (!text::consume(path, pattern.substr(0, at))) {
        return std::nullopt;
    }
    const std::string_view id = path.substr(0, path.find_first_not_of("0123456789"));
    const bool matches = !id.empty() && path.substr(id.size()) == pattern.substr(at + kId.size());
    return matches ? std::optional<std::string>(id) : std::nullopt;
}

}  // namespace

std::unique_ptr<http::Exchange> Router::begin(const http::Request& request) {
    if (auto file = findPageFile(request)) {
        return makeFixedExchange(std::move(*file), request);
    }
    Call call = describeCaller(request);
    if (request.method != "GET") {
        requireOwnPage(request, call);
    }

    std::string_view path = request.path;
    const bool inApi = text::consume(path, kPrefix) || path == "/health" || path == "/metrics";
    std::string allowed;
    for (const Operation& operation : dispatcher_.routes().all()) {
        auto id = inApi ? match(operation.path, path) : std::nullopt;
        if (id && operation.method == request.method) {
            dispatcher_.authorize(call, operation.role);
            std::map<std::string, std::string> fromPath;
            if (!id->empty()) {
                fromPath["id"] = *id;
            }
            const auto handle = [this, &operation](Call read) {
                return dispatcher_.run(operation, std::move(read));
            };
            return makeCallExchange(dispatcher_.uploads(), {operation, handle, toResponse},
                                    std::move(call), fromPath, request);
        }
        if (id) {
            allowed += fmt::format("{}{}", allowed.empty() ? "" : ", ", operation.method);
        }
    }

    dispatcher_.authorize(call, Role::Viewer);
    if (request.path == kSocketPath) {
        throw Problem(HttpStatus::UpgradeRequired, "This route is a WebSocket.");
    }
    if (allowed.empty()) {
        throw Problem(HttpStatus::NotFound,
                      fmt::format("There is nothing at {}. {}/openapi.json lists the routes.",
                                  text::quote(request.path), kPrefix));
    }
    http::Response refusal = toResponse(
        Problem(HttpStatus::MethodNotAllowed, fmt::format("This route takes {}.", allowed)));
    refusal.headers.emplace_back("Allow", allowed);
    return makeFixedExchange(std::move(refusal), request);
}

std::shared_ptr<http::SocketListener> Router::openSocket(const http::Request& request,
                                                         std::weak_ptr<http::Socket> socket) {
    Call call = describeCaller(request);
    requireOwnPage(request, call);
    dispatcher_.authorize(call, Role::Viewer);
    if (request.path != kSocketPath) {
        throw Problem(HttpStatus::NotFound, fmt::format("The WebSocket is at {}.", kSocketPath));
    }
    return hub_.open(call, std::move(socket));
}

http::Response Router::refuse(const Problem& problem, std::string_view) {
    return toResponse(problem);
}

}  // namespace spinneret::api
