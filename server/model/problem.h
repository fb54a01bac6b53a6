#pragma once

#include <exception>
#include <stdexcept>
#include <string>

namespace spinneret {

/// HTTP's status codes, which the WebSocket's errors use too.
enum class HttpStatus {
    Ok = 200,
    Created = 201,
    Accepted = 202,
    NoContent = 204,
    PartialContent = 206,
    Found = 302,
    NotModified = 304,
    BadRequest = 400,
    Unauthorized = 401,
    Forbidden = 403,
    NotFound = 404,
    MethodNotAllowed = 405,
    Timeout = 408,
    Conflict = 409,
    TooLarge = 413,
    UnsupportedType = 415,
    RangeNotSatisfiable = 416,
    Unprocessable = 422,
    UpgradeRequired = 426,
    TooManyRequests = 429,
    HeadersTooLarge = 431,
    InternalError = 500,
    NotImplemented = 501,
    BadGateway = 502,
    Unavailable = 503,
    DiskFull = 507,
};

/// A request that cannot be met. The message is one that a person can act on.
class Problem : public std::runtime_error {
public:
    Problem(HttpStatus status, const std::string& detail)
        : std::runtime_error(detail), status_(status) {}

    /// What a caller is told about any exception. An unexpected one is logged too.
    static Problem from(const std::exception& error);

    HttpStatus status() const {
        return status_;
    }

    /// "Not Found".
    std::string title() const;

private:
    HttpStatus status_;
};

std::string reasonPhrase(HttpStatus status);

}  // namespace spinneret
