#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace spinneret::cameras {

/// Finds the JPEG pictures in a camera's answer. It goes by JPEG's own markers and passes over
/// all between them, because many cameras get the boundaries and lengths of MJPEG wrong.
class FrameSplitter {
public:
    static constexpr std::size_t kLargestFrame = std::size_t{6} << 20U;

    explicit FrameSplitter(std::function<void(std::string)> onFrame)
        : onFrame_(std::move(onFrame)) {}

    /// Throws InputError once more than kLargestFrame has come with no picture's end.
    void write(std::string_view bytes);

private:
    /// Each returns false if it needs more bytes.
    bool findStart();
    bool takeMarker();

    std::function<void(std::string)> onFrame_;
    std::string held_;
    /// Where the next marker is looked for. 0 while no picture has begun.
    std::size_t next_ = 0;
    std::size_t sinceFrame_ = 0;
};

}  // namespace spinneret::cameras
