#pragma once

#include <string_view>

#include "server/http/messages.h"
#include "server/routing/call.h"

namespace spinneret::api {

inline constexpr std::string_view kSessionCookie = "spinneret_session";

http::Response toResponse(const Result& result);

/// An RFC 9457 problem document.
http::Response toResponse(const Problem& problem);

}  // namespace spinneret::api
