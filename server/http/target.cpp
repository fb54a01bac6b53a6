#include "server/http/target.h"

#include <fmt/core.h>

#include <boost/url/parse.hpp>
#include <boost/url/url_view.hpp>

#include "core/base/error.h"
#include "core/text/strings.h"

namespace spinneret::http {

void readTarget(std::string_view target, Request& request) {
    // Home Assistant doubles the first slash, after which a host name would be expected.
    while (target.starts_with("//")) {
        target.remove_prefix(1);
    }
    const auto url = boost::urls::parse_origin_form(target);
    if (!url) {
        throw Problem(HttpStatus::BadRequest,
                      fmt::format("{} is not a valid path.", text::quote(target)));
    }
    request.path = url->path();
    for (const auto& parameter : url->params()) {
        request.query[parameter.key] = parameter.value;
    }
}

Origin readOrigin(std::string_view url) {
    const std::string full = (text::contains(url, "://") ? "" : "http://") + std::string(url);
    const auto parsed = boost::urls::parse_uri(full);
    const bool badPort =
        parsed && parsed->port_number() == 0 && parsed->has_port() && parsed->port() != "0";
    if (!parsed || parsed->scheme() != "http" || parsed->host().empty() || badPort) {
        throw InputError(
            fmt::format("{} is not an address such as http://127.0.0.1:5000.", text::quote(url)));
    }
    Origin origin{parsed->host_address(), parsed->has_port() ? std::string(parsed->port()) : "80",
                  std::string(parsed->encoded_path())};
    if (origin.prefix.ends_with('/')) {
        origin.prefix.pop_back();
    }
    return origin;
}

Remote readRemote(std::string_view url, const std::string& scheme) {
    const auto parsed = boost::urls::parse_uri(url);
    const std::string found = parsed ? text::toLower(parsed->scheme()) : "";
    if ((found != scheme && found != scheme + "s") || parsed->host().empty() ||
        (parsed->has_port() && parsed->port_number() == 0)) {
        throw InputError(
            fmt::format("url must be an address such as {0}://host/ or {0}s://host:8443/, with "
                        "blanks and the like percent-encoded.",
                        scheme));
    }
    return {parsed->host_address(),
            parsed->has_port() ? std::optional<int>(parsed->port_number()) : std::nullopt,
            found != scheme, parsed->has_userinfo()};
}

}  // namespace spinneret::http
