#pragma once

#include <string>
#include <vector>

#include "serial/io/file_descriptor.h"

namespace spinneret::serial {

struct FoundPort {
    /// The name most likely to stay the same after a replug.
    std::string port;
    std::string device;
    std::string description;
    bool usb = false;
};

/// The serial ports of this machine. None is opened, because that can reset a board.
std::vector<FoundPort> discoverPorts();

/// Opens a serial port, a pty or a link to either: raw, locked, and set not to reset the board
/// when it is closed. Can block briefly. Throws PortError.
FileDescriptor openDevice(const std::string& path, int baud);

/// Drops DTR for a moment, which resets boards that have a USB-serial chip.
void pulseReset(const FileDescriptor& device);

}  // namespace spinneret::serial
