#pragma once

#include <string>

#include "core/runtime/file_descriptor.h"

namespace spinneret::serial {

/// Opens a serial port, a pty or a link to either: raw, locked, and set not to reset the board
/// when it is closed. Can block briefly. Throws PortError.
FileDescriptor openDevice(const std::string& path, int baud);

/// The rate that a port or either end of a pty is set to.
int baudOf(int descriptor);

/// Drops DTR for a moment, which resets boards that have a USB-serial chip.
void pulseReset(const FileDescriptor& device);

}  // namespace spinneret::serial
