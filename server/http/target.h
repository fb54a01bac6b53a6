#pragma once

#include <string>
#include <string_view>

#include "server/http/messages.h"

namespace spinneret::http {

/// Fills in the path and the query from a request line's target. Throws Problem.
void readTarget(std::string_view target, Request& request);

struct Origin {
    /// An IPv6 address has no brackets.
    std::string host;
    std::string port;
    /// Empty, or a path with no closing slash.
    std::string prefix;
};

/// Reads `http://HOST[:PORT][/PREFIX]`, where the scheme may be left out. Throws InputError.
Origin readOrigin(std::string_view url);

struct Remote {
    std::string host;
    std::optional<int> port;
    bool tls = false;
    bool hasLogin = false;
};

/// Reads a URL whose scheme is `scheme`, with an `s` after it for TLS. Throws InputError.
Remote readRemote(std::string_view url, const std::string& scheme);

}  // namespace spinneret::http
