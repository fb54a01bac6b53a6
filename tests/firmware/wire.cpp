#include "tests/firmware/wire.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <tuple>

namespace emulator {
namespace {

/// simavr counts a parity bit that is not there, and must not be fed faster than it reads.
constexpr double kBitsPerByte = 11.2;

/// A new pty echoes, and would send the firmware its own words.
void makeRaw(const char* device) {
    const int port = open(device, O_RDWR | O_NOCTTY);
    termios modes{};
    tcgetattr(port, &modes);
    cfmakeraw(&modes);
    tcsetattr(port, TCSANOW, &modes);
    close(port);
}

}  // namespace

Wire::Wire(Chip& chip, int baud, const std::filesystem::path& link, Log& log)
    : chip_(chip), log_(log), baud_(baud), pty_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK)) {
    if (pty_ < 0 || grantpt(pty_) != 0 || unlockpt(pty_) != 0) {
        throw std::system_error(errno, std::generic_category(), "Cannot make a pty");
    }
    makeRaw(ptsname(pty_));
    std::filesystem::remove(link);
    std::filesystem::create_symlink(ptsname(pty_), link);
    chip.onTransmit([this](std::uint8_t byte) {
        toHost_ += static_cast<char>(byte);
        record(printerLine_, "< ", toHost_.back());
    });
}

Wire::~Wire() {
    close(pty_);
}

void Wire::update(double elapsed) {
    std::string bytes(static_cast<std::size_t>(elapsed * baud_ / kBitsPerByte), '\0');
    const ssize_t count = read(pty_, bytes.data(), bytes.size());
    const bool hasHost = count >= 0 || errno != EIO;
    bytes.resize(count > 0 ? static_cast<std::size_t>(count) : 0);
    for (const char byte : bytes) {
        chip_.receive(static_cast<std::uint8_t>(byte));
        record(hostLine_, "> ", byte);
    }
    // As with a USB adapter, what no host reads is lost.
    if (hasHost && !toHost_.empty()) {
        std::ignore = write(pty_, toHost_.data(), toHost_.size());
    }
    toHost_.clear();
}

double Wire::usedAt() const {
    return usedAt_;
}

void Wire::record(std::string& line, std::string_view direction, char byte) {
    usedAt_ = chip_.seconds();
    if (byte == '\n') {
        log_.add(std::string(direction) + line);
        line.clear();
    } else if (byte >= ' ' && byte <= '~') {
        line += byte;
    } else {
        line += fmt::format("\\x{:02x}", static_cast<std::uint8_t>(byte));
    }
}

}  // namespace emulator
