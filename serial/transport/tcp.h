#pragma once

#include "core/runtime/file_descriptor.h"
#include "serial/transport/address.h"

namespace spinneret::serial {

/// Connects to a printer behind a serial-to-network bridge. Blocks for up to a few seconds.
/// Throws PortError.
FileDescriptor openTcp(const PortAddress& address);

}  // namespace spinneret::serial
