#include <fcntl.h>
#include <sys/wait.h>
#include <termios.h>

#include "serial/transport/address.h"
#include "serial/transport/device.h"
#include "serial/transport/discovery.h"
#include "serial/transport/pty.h"
#include "tests/support/checks.h"

using namespace spinneret;
using namespace spinneret::serial;

namespace {

std::string linkPath() {
    return std::filesystem::temp_directory_path() /
           ("spinneret-port-" + std::to_string(::getpid()));
}

std::string refusalOf(const std::string& path) {
    return test::errorOf([&] { openDevice(path, 115'200); });
}

}  // namespace

TEST_CASE("a port is named by a path, a TCP address or virtual") {
    CHECK(PortAddress::parse("/dev/ttyUSB0").kind == PortAddress::Kind::Device);
    CHECK(PortAddress::parse("tcp://[::1]:2000").host == "::1");
    CHECK(PortAddress::parse("virtual?speed=50").speed == 50);
    for (const char* bad : {"", "COM3", "tcp://host", "tcp://host:0", "virtual2", "/dev/a\nb"}) {
        test::checkContains(test::errorOf([&] { PortAddress::parse(bad); }), "is not a port");
    }
}

TEST_CASE("a port is opened raw, at any rate, and so that closing it resets nothing") {
    const Pty pty(linkPath());
    termios settings{};
    const FileDescriptor other(::open(pty.device().c_str(), O_RDWR | O_NOCTTY));
    ::tcgetattr(other.get(), &settings);
    settings.c_cflag |= HUPCL;
    settings.c_iflag |= IXON;
    settings.c_lflag |= ECHO | ICANON;
    settings.c_cc[VMIN] = 0;
    ::tcsetattr(other.get(), TCSANOW, &settings);

    const FileDescriptor port = openDevice(linkPath(), 250'000);
    ::tcgetattr(port.get(), &settings);
    CHECK((settings.c_cflag & HUPCL) == 0);
    CHECK((settings.c_iflag & IXON) == 0);
    CHECK((settings.c_lflag & (ECHO | ICANON)) == 0);
    CHECK(settings.c_cc[VMIN] == 1);
    CHECK(baudOf(port.get()) == 250'000);
    CHECK((::fcntl(port.get(), F_GETFD) & FD_CLOEXEC) != 0);
}

TEST_CASE("a USB device is found under a new name, and a twin is never guessed at") {
    const auto adapter = [](const char* device, const char* serialNumber, const char* socket) {
        return FoundPort{device, device, "", true, "1a86:7523", serialNumber, socket};
    };
    const std::vector ports{adapter("ttyUSB0", "", "1-2"), adapter("ttyUSB1", "", "1-1"),
                            adapter("ttyUSB2", "A7", "1-4")};
    CHECK(findAgain(adapter("ttyUSB0", "", "1-1"), ports).value().device == "ttyUSB1");
    CHECK(findAgain(adapter("ttyUSB0", "A7", "1-9"), ports).value().device == "ttyUSB2");
    CHECK(!findAgain(adapter("ttyUSB0", "", "1-3"), ports));
    CHECK(!findAgain(adapter("ttyUSB2", "B8", "1-4"), ports));
}

TEST_CASE("a port that is missing, busy or no port says so") {
    test::checkContains(refusalOf(linkPath()), linkPath() + " does not exist");
    test::checkContains(refusalOf(std::filesystem::temp_directory_path()), "is not a serial port");
    const Pty pty(linkPath());
    const FileDescriptor first = openDevice(linkPath(), 115'200);
    test::checkContains(refusalOf(linkPath()), "is busy");
}

TEST_CASE("a port that is not permitted says to join dialout") {
    const Pty pty(linkPath());
    std::filesystem::permissions(pty.device(), std::filesystem::perms::none);
    const pid_t child = ::fork();
    if (child == 0) {
        // Root may open anything, so the child gives that up.
        constexpr uid_t kNobody = 65'534;
        const bool plainUser = ::geteuid() != 0 || ::setuid(kNobody) == 0;
        const bool told = refusalOf(pty.device()).find("dialout") != std::string::npos;
        ::_exit(plainUser && told ? 0 : 1);
    }
    int status = -1;
    ::waitpid(child, &status, 0);
    CHECK(status == 0);
}
