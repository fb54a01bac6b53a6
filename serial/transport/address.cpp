#include "serial/transport/address.h"

#include <fmt/core.h>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

/// Fast enough to see a vase through, slow enough to watch it heat.
constexpr double kVirtualSpeed = 20;
constexpr double kFastestVirtualSpeed = 100'000;
constexpr std::size_t kLongestName = 1024;

bool readVirtual(std::string_view options, PortAddress& address) {
    address.kind = PortAddress::Kind::Virtual;
    address.speed = kVirtualSpeed;
    if (!text::consume(options, "?speed=")) {
        return options.empty();
    }
    address.speed = text::parseNumber(options).value_or(0);
    return address.speed >= 1 && address.speed <= kFastestVirtualSpeed;
}

bool readTcp(std::string_view authority, PortAddress& address) {
    const std::size_t colon = authority.rfind(':');
    if (colon == std::string_view::npos) {
        return false;
    }
    std::string_view host = authority.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) {
        host = host.substr(1, host.size() - 2);
    }
    address.kind = PortAddress::Kind::Tcp;
    address.host = host;
    address.service = authority.substr(colon + 1);
    const std::int64_t number = text::parseInteger(address.service).value_or(0);
    return !host.empty() && number >= 1 && number <= 65'535;
}

}  // namespace

PortAddress PortAddress::parse(std::string_view text) {
    PortAddress address;
    address.name = text;
    bool valid = text.starts_with('/');
    if (text::consume(text, "virtual")) {
        valid = readVirtual(text, address);
    } else if (text::consume(text, "tcp://")) {
        valid = readTcp(text, address);
    }
    if (!valid || address.name.size() > kLongestName ||
        text::printable(address.name) != address.name) {
        throw InputError(
            fmt::format("{} is not a port. Give a full path such as /dev/ttyUSB0, or "
                        "tcp://host:port, or virtual.",
                        text::quote(address.name)));
    }
    return address;
}

}  // namespace spinneret::serial
