#include "server/http/proxied.h"

#include "core/text/strings.h"
#include "server/http/header_values.h"
#include "server/model/ip_address.h"

namespace spinneret::http {

Request Proxied::asMade(Request request) const {
    const auto isFromProxy = [&] {
        return proxies_.contains(readIpAddress(request.address).value_or(""));
    };
    if (proxies_.empty() || !isFromProxy()) {
        return request;
    }
    // Each proxy adds at the end. What stands before the first stranger, the client may have made
    // up.
    for (auto hops = text::split(request.header("x-forwarded-for"), ",");
         !hops.empty() && isFromProxy(); hops.pop_back()) {
        const auto hop = readIpAddress(hops.back());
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
