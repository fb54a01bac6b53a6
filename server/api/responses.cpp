#include "server/api/responses.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "server/http/header_values.h"

namespace spinneret::api {
http::Response toResponse(const Result& result) {
    http::Response response{result.status, "application/json", result.body};
    response.headers = result.headers;
    response.headers.emplace_back("Cache-Control", "no-store");
    if (result.download) {
        response.contentType = result.download->type;
        response.body.clear();
        response.streamLength = result.download->size;
        response.stream = result.download->content;
    }
    if (result.download && !result.download->name.empty()) {
        response.headers.emplace_back(
            "Content-Disposition",
            "attachment; filename*=UTF-8''" + http::percentEncode(result.download->name));
    }
    if (result.feed) {
        response.contentType = result.feed->type;
        response.body.clear();
        response.feed = result.feed->feeder;
    }
    if (result.session) {
        response.headers.emplace_back(
            "Set-Cookie",
            fmt::format("{}={}; Path=/; HttpOnly; SameSite=Strict; Max-Age={}", kSessionCookie,
                        *result.session, result.session->empty() ? 0 : kSessionSeconds));
    }
    return response;
}

http::Response toResponse(const Problem& problem) {
    const Json document{{"type", "about:blank"},
                        {"title", problem.title()},
                        {"status", problem.status()},
                        {"detail", problem.what()}};
    http::Response response{problem.status(), "application/problem+json", dumpJson(document)};
    if (problem.status() == HttpStatus::Unauthorized) {
        response.headers.emplace_back("WWW-Authenticate", "Bearer");
    }
    return response;
}

}  // namespace spinneret::api
