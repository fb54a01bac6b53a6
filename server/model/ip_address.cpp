#include "server/model/ip_address.h"

#include <arpa/inet.h>

#include <array>

#include "core/text/strings.h"

namespace spinneret {

std::optional<std::string> readIpAddress(std::string_view written) {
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

}  // namespace spinneret
