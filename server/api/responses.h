#pragma once

#include <optional>
#include <string_view>

#include "server/api/operation.h"
#include "server/http/messages.h"

namespace spinneret::api {

inline constexpr std::string_view kSessionCookie = "spinneret_session";

http::Response toResponse(const Result& result);

/// An RFC 9457 problem document.
http::Response toResponse(const Problem& problem);

/// The file of the built-in page that is served at `path`, if there is one.
std::optional<http::Response> findPageFile(std::string_view path);

}  // namespace spinneret::api
