#pragma once

#include <string>
#include <string_view>

#include "core/base/error.h"

namespace spinneret::serial {

/// A port cannot be opened. The message names it, the cause and the remedy.
class PortError : public InputError {
public:
    using InputError::InputError;
};

/// Where a printer is.
struct PortAddress {
    enum class Kind { Device, Tcp, Virtual };

    /// Reads a device path, `tcp://host:port`, `virtual` or `virtual?speed=N`. Throws InputError.
    static PortAddress parse(std::string_view text);

    Kind kind = Kind::Device;
    /// As it was written.
    std::string name;
    std::string host;
    std::string service;
    /// How many times faster than life the printer runs.
    double speed = 1;
};

}  // namespace spinneret::serial
