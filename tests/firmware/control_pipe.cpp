#include "tests/firmware/control_pipe.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace emulator {

ControlPipe::ControlPipe(const std::filesystem::path& path) {
    std::filesystem::remove(path);
    if (mkfifo(path.c_str(), 0600) != 0) {
        throw std::system_error(errno, std::generic_category(), "Cannot make " + path.string());
    }
    pipe_ = open(path.c_str(), O_RDONLY | O_NONBLOCK);
}

ControlPipe::~ControlPipe() {
    close(pipe_);
}

std::optional<std::string> ControlPipe::nextOrder() {
    std::array<char, 256> bytes{};
    const ssize_t count = read(pipe_, bytes.data(), bytes.size());
    if (count > 0) {
        unread_.append(bytes.data(), static_cast<std::size_t>(count));
    }
    const std::size_t end = unread_.find('\n');
    if (end == std::string::npos) {
        return std::nullopt;
    }
    std::string order = unread_.substr(0, end);
    unread_.erase(0, end + 1);
    return order;
}

}  // namespace emulator
