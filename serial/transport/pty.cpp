#include "serial/transport/pty.h"

#include <fmt/core.h>
#include <pty.h>
#include <termios.h>

#include <array>

#include "core/base/error.h"

namespace spinneret::serial {

namespace fs = std::filesystem;

Pty::Pty(fs::path link) : link_(std::move(link)) {
    termios raw{};
    ::cfmakeraw(&raw);
    raw.c_cflag |= CREAD;
    ::cfsetspeed(&raw, B115200);
    int printerEnd = -1;
    int hostEnd = -1;
    std::array<char, 128> name{};
    if (::openpty(&printerEnd, &hostEnd, name.data(), &raw, nullptr) != 0) {
        throw InputError(fmt::format("No pseudo-terminal can be made: {}.", describeErrno()));
    }
    printerEnd_ = FileDescriptor(printerEnd);
    hostEnd_ = FileDescriptor(hostEnd);
    device_ = name.data();

    std::error_code error;
    if (fs::is_symlink(link_, error)) {
        fs::remove(link_, error);
    }
    fs::create_symlink(device_, link_, error);
    if (error) {
        throw InputError(
            fmt::format("The link {} cannot be made: {}.", link_.string(), error.message()));
    }
}

Pty::~Pty() {
    std::error_code ignored;
    if (fs::read_symlink(link_, ignored) == device_) {
        fs::remove(link_, ignored);
    }
}

}  // namespace spinneret::serial
