#pragma once

#include <memory>

#include "server/api/operation.h"
#include "server/http/messages.h"

namespace spinneret::api {

/// Reads the request's body into `call`, as JSON or as a job's multipart form, and then runs the
/// operation. `id` is the one in the path, if there was one.
std::unique_ptr<http::Exchange> makeCallExchange(Services& services, const Operation& operation,
                                                 Call call, std::string id,
                                                 const http::Request& request);

/// Answers with a response that is already made.
std::unique_ptr<http::Exchange> makeFixedExchange(http::Response response,
                                                  const http::Request& request);

}  // namespace spinneret::api
