#pragma once

#include <optional>
#include <string>
#include <vector>

namespace spinneret::serial {

struct FoundPort {
    /// The name most likely to stay the same after a replug.
    std::string port;
    std::string device;
    std::string description;
    bool usb = false;
    /// The USB vendor and product.
    std::string model;
    /// Empty unless it tells this device from every other that is plugged in.
    std::string serialNumber;
    /// Where it is plugged in.
    std::string socket;
};

/// The serial ports of this machine. None is opened, because that can reset a board.
std::vector<FoundPort> discoverPorts();

/// The USB port that `path` leads to, if it is one.
std::optional<FoundPort> identifyPort(const std::string& path);

/// The device that was `before`, under whatever name it has now. Twins with no serial number are
/// told apart only by their socket, and never guessed at.
std::optional<FoundPort> findAgain(const FoundPort& before, const std::vector<FoundPort>& ports);

}  // namespace spinneret::serial
