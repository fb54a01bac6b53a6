#include "serial/transport/device.h"

// The kernel's termios2 takes any baud rate. It cannot be mixed with <termios.h>.
#include <asm/termbits.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <libserialport.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <filesystem>
#include <memory>
#include <thread>

#include "serial/transport/address.h"

namespace spinneret::serial {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failToOpen(const std::string& path, int code) {
    if (code == ENOENT || code == ENODEV || code == ENXIO || code == ENOTDIR) {
        throw PortError(fmt::format(
            "The port {} does not exist. Check that the printer is plugged in and switched on.",
            path));
    }
    if (code == EACCES || code == EPERM) {
        throw PortError(
            fmt::format("Permission to use the port {} is denied. Join the dialout group with "
                        "`sudo usermod -aG dialout $USER`, then sign in again.",
                        path));
    }
    if (code == EBUSY || code == EWOULDBLOCK) {
        throw PortError(
            fmt::format("The port {} is busy: another program has it open. Close any other print "
                        "host. ModemManager also holds a new port for some seconds.",
                        path));
    }
    throw PortError(fmt::format("The port {} cannot be opened: {}.", path, describeErrno(code)));
}

[[noreturn]] void failAsNoPort(const std::string& path) {
    throw PortError(fmt::format("{} is not a serial port.", path));
}

[[noreturn]] void failOnBaud(const std::string& path, int baud) {
    throw PortError(fmt::format("The driver of the port {} refuses {} baud.", path, baud));
}

/// Sets the port up through libserialport. Returns false for what that does not know, such as a
/// pty.
bool configureKnownPort(const std::string& path, int baud) {
    std::error_code ignored;
    sp_port* found = nullptr;
    if (sp_get_port_by_name(fs::canonical(path, ignored).c_str(), &found) != SP_OK) {
        return false;
    }
    const std::unique_ptr<sp_port, void (*)(sp_port*)> port(found, sp_free_port);
    if (sp_open(found, SP_MODE_READ_WRITE) != SP_OK) {
        return false;
    }
    const bool accepted = sp_set_baudrate(found, baud) == SP_OK && sp_set_bits(found, 8) == SP_OK &&
                          sp_set_parity(found, SP_PARITY_NONE) == SP_OK &&
                          sp_set_stopbits(found, 1) == SP_OK;
    // The caller holds the port open too, so this close does not drop DTR.
    sp_close(found);
    if (!accepted) {
        failOnBaud(path, baud);
    }
    return true;
}

/// Also undoes what libserialport leaves: HUPCL resets boards, VMIN=0 reads as end of file, and
/// IXON lets one byte of noise stop all output.
void makeRaw(termios2& settings) {
    settings.c_iflag = 0;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag &= ~static_cast<tcflag_t>(CSIZE | PARENB | CSTOPB | CRTSCTS | HUPCL);
    settings.c_cflag |= CS8 | CREAD | CLOCAL;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
}

}  // namespace

FileDescriptor openDevice(const std::string& path, int baud) {
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0) {
        failToOpen(path, errno);
    }
    if (!S_ISCHR(status.st_mode)) {
        failAsNoPort(path);
    }
    FileDescriptor device(::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    // The lock comes before any setting, so that a port in use is left as it is.
    if (!device || ::flock(device.get(), LOCK_EX | LOCK_NB) != 0) {
        failToOpen(path, errno);
    }
    if (::isatty(device.get()) == 0) {
        failAsNoPort(path);
    }

    const bool hardware = configureKnownPort(path, baud);
    termios2 settings{};
    if (::ioctl(device.get(), TCGETS2, &settings) != 0) {
        failToOpen(path, errno);
    }
    makeRaw(settings);
    if (!hardware) {
        settings.c_cflag = (settings.c_cflag & ~static_cast<tcflag_t>(CBAUD | CIBAUD)) | BOTHER;
        settings.c_ospeed = static_cast<speed_t>(baud);
    }
    if (::ioctl(device.get(), TCSETS2, &settings) != 0) {
        failOnBaud(path, baud);
    }
    // On a pty this flag would outlast a crash, and lock our own next run out.
    if (hardware) {
        ::ioctl(device.get(), TIOCEXCL);
    }
    ::ioctl(device.get(), TCFLSH, TCIFLUSH);
    return device;
}

int baudOf(int descriptor) {
    termios2 settings{};
    ::ioctl(descriptor, TCGETS2, &settings);
    return static_cast<int>(settings.c_ospeed);
}

void pulseReset(const FileDescriptor& device) {
    int line = TIOCM_DTR;
    if (::ioctl(device.get(), TIOCMBIC, &line) == 0) {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
        ::ioctl(device.get(), TIOCMBIS, &line);
    }
}

}  // namespace spinneret::serial
