#include "server/http/proxied.h"

#include <arpa/inet.h>

#include <array>

#include "core/text/strings.h"
#include "server/http/header_values.h"

namespace spinneret::http {

std::optional<std::string> readAddress(std::string_view written) {
    // A socket for both kinds shows an IPv4 client so.
    const bool isMapped = written.starts_with("::ffff:") && text::contains(written, ".");
    const std::string address(isMapped ? written.substr(written.rfind(':') + 1) : written);
    const int family = text::contains(address, ":") ? AF_INET6 : AF_INET;
    in6_addr bytes{};
    std::array<char, INET6_ADDRSTRLEN> usual{};
    if (::inet_pton(family, address.c_str(), &bytes) != 1) {
        return std::nullopt;
    }
    return ::inet_ntop(family, &bytes, usual.data(), usual.size());
}

Request Proxied::asMade(Request request) const {
    const auto isFromProxy = [&] {
        return proxies_.contains(readAddress(request.address).value_or(""));
    };
    if (proxies_.empty() || !isFromProxy()) {
        return request;
    }
    // Each proxy adds at the end. What stands before the first stranger, the client may have made
    // up.
    for (auto hops = text::split(request.header("x-forwarded-for"), ",");
         !hops.empty() && isFromProxy(); hops.pop_back()) {
        const auto hop = readAddress(hops.back());
        if (!hop) {
            break;
        }
        request.address = *hop;
    }
    if (const auto hosts = text::split(request.header("x-forwarded-host"), ","); !hosts.empty()) {
        request.headers["host"] = std::string(hosts.front());
    }
    request.scheme = request.header("x-forwarded-proto") == "https" ? "https" : "http";
    for (const std::string_view part : text::split(request.header("x-forwarded-prefix"), "/")) {
        request.prefix += "/" + percentEncode(percentDecode(part));
    }
    return request;
}

}  // namespace spinneret::http
