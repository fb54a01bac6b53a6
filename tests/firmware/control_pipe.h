#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace emulator {

/// A named pipe that takes one order a line.
class ControlPipe {
public:
    explicit ControlPipe(const std::filesystem::path& path);
    ControlPipe(const ControlPipe&) = delete;
    ControlPipe& operator=(const ControlPipe&) = delete;
    ~ControlPipe();

    /// Does not wait for one.
    std::optional<std::string> nextOrder();

private:
    int pipe_ = -1;
    std::string unread_;
};

}  // namespace emulator
