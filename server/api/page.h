#pragma once

#include <optional>

#include "server/http/messages.h"

namespace spinneret::api {

/// The file of the built-in page that `request` asks for, if it asks for one.
std::optional<http::Response> findPageFile(const http::Request& request);

}  // namespace spinneret::api
