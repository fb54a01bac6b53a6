#include "server/features/cameras/frame_splitter.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/text/strings.h"

namespace spinneret::cameras {
namespace {

constexpr std::string_view kStartOfImage = "\xFF\xD8\xFF";
constexpr unsigned char kStart = 0xD8;
constexpr unsigned char kEnd = 0xD9;
constexpr unsigned char kFill = 0xFF;

/// Restart markers, and the zero that follows a byte of 255 in the picture's data, have none.
bool hasLength(unsigned char marker) {
    return marker >= 0xC0 && (marker < 0xD0 || marker > kEnd);
}

}  // namespace

void FrameSplitter::write(std::string_view bytes) {
    held_ += bytes;
    sinceFrame_ += bytes.size();
    while (next_ == 0 ? findStart() : takeMarker()) {
    }
    if (sinceFrame_ > kLargestFrame) {
        throw InputError(fmt::format("It sends no JPEG pictures, or ones larger than {}.",
                                     text::formatBytes(kLargestFrame)));
    }
}

bool FrameSplitter::findStart() {
    const std::size_t start = held_.find(kStartOfImage);
    if (start == std::string::npos) {
        held_.erase(0, held_.size() - std::min(held_.size(), kStartOfImage.size() - 1));
        return false;
    }
    held_.erase(0, start);
    next_ = 2;
    return true;
}

bool FrameSplitter::takeMarker() {
    const auto byteAt = [&](std::size_t index) {
        return static_cast<unsigned char>(held_[index]);
    };
    const std::size_t at = held_.find('\xFF', next_);
    next_ = at == std::string::npos ? std::max(next_, held_.size()) : at;
    if (next_ + 2 > held_.size()) {
        return false;
    }
    const unsigned char marker = byteAt(at + 1);
    if (marker == kEnd) {
        onFrame_(held_.substr(0, at + 2));
        held_.erase(0, at + 2);
        sinceFrame_ = held_.size();
        next_ = 0;
    } else if (marker == kStart) {
        // The picture before was cut off.
        held_.erase(0, at);
        next_ = 0;
    } else if (marker == kFill || !hasLength(marker)) {
        next_ = at + 1;
    } else if (at + 4 <= held_.size()) {
        // A segment is skipped whole, since it may hold a thumbnail with markers of its own.
        next_ = at + 2 + std::size_t{byteAt(at + 2)} * 256 + byteAt(at + 3);
    } else {
        return false;
    }
    return true;
}

}  // namespace spinneret::cameras
