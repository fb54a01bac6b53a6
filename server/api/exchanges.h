#pragma once

#include <memory>

#include "server/api/dispatcher.h"
#include "server/http/messages.h"

namespace spinneret::api {

/// What is done with a request once its body has been read.
struct Endpoint {
    const Operation& operation;
    std::function<Task<Result>(Call)> handle;
    http::Response (*refuse)(const Problem&);
};

/// Reads the request's body into `call`, as JSON or as a multipart form, and then hands it to the
/// endpoint. `fromPath` are arguments that win over all others.
std::unique_ptr<http::Exchange> makeCallExchange(const pipeline::UploadArea& uploads,
                                                 Endpoint endpoint, Call call,
                                                 std::map<std::string, std::string> fromPath,
                                                 const http::Request& request);

/// The credentials that a request shows.
Call describeCaller(const http::Request& request);

/// Throws if a request that has no key comes from another site's page.
void requireOwnPage(const http::Request& request, const Call& call);

/// Answers with a response that is already made.
std::unique_ptr<http::Exchange> makeFixedExchange(http::Response response,
                                                  const http::Request& request);

}  // namespace spinneret::api
