#include "serial/transport/tcp.h"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <memory>

namespace spinneret::serial {

FileDescriptor openTcp(const PortAddress& address) {
    addrinfo wanted{};
    wanted.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    const int failure =
        ::getaddrinfo(address.host.c_str(), address.service.c_str(), &wanted, &found);
    if (failure != 0) {
        throw PortError(fmt::format("The host of {} cannot be found: {}.", address.name,
                                    ::gai_strerror(failure)));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, ::freeaddrinfo);

    constexpr timeval kConnectTimeout{3, 0};
    constexpr int kOn = 1;
    constexpr unsigned kUnackedMs = 10'000;
    int cause = 0;
    for (const addrinfo* option = found; option != nullptr; option = option->ai_next) {
        FileDescriptor socket(::socket(option->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
        ::setsockopt(socket.get(), SOL_SOCKET, SO_SNDTIMEO, &kConnectTimeout,
                     sizeof kConnectTimeout);
        ::setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &kOn, sizeof kOn);
        // A bridge that vanishes must show as a lost port, so that the print is taken up again.
        ::setsockopt(socket.get(), IPPROTO_TCP, TCP_USER_TIMEOUT, &kUnackedMs, sizeof kUnackedMs);
        if (::connect(socket.get(), option->ai_addr, option->ai_addrlen) == 0) {
            return socket;
        }
        cause = errno == EINPROGRESS ? ETIMEDOUT : errno;
    }
    throw PortError(
        fmt::format("The port {} cannot be reached: {}.", address.name, describeErrno(cause)));
}

}  // namespace spinneret::serial
