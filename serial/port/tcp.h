#pragma once

#include "serial/io/file_descriptor.h"
#include "serial/port/address.h"

namespace spinneret::serial {

/// Connects to a printer behind a serial-to-network bridge. Blocks for up to a few seconds.
/// Throws PortError.
FileDescriptor openTcp(const PortAddress& address);

}  // namespace spinneret::serial
