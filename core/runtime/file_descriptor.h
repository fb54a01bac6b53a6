#pragma once

#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

namespace spinneret {

/// Owns a file descriptor, and closes it.
class FileDescriptor {
public:
    FileDescriptor() = default;
    explicit FileDescriptor(int descriptor) : descriptor_(descriptor) {}
    FileDescriptor(FileDescriptor&& other) noexcept : descriptor_(other.release()) {}

    FileDescriptor& operator=(FileDescriptor&& other) noexcept {
        std::swap(descriptor_, other.descriptor_);
        return *this;
    }

    ~FileDescriptor() {
        if (descriptor_ >= 0) {
            ::close(descriptor_);
        }
    }

    int get() const {
        return descriptor_;
    }

    int release() {
        return std::exchange(descriptor_, -1);
    }

    explicit operator bool() const {
        return descriptor_ >= 0;
    }

private:
    int descriptor_ = -1;
};

/// "No such file or directory".
inline std::string describeErrno(int code = errno) {
    return std::generic_category().message(code);
}

}  // namespace spinneret
