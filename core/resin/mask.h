#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/resin/simd/rows.h"

/// How long a resin printer must wait before each layer. docs/resin.md has the model.
namespace spinneret::resin {

/// One bit for each pixel of a layer. A row's lowest bit is its leftmost pixel.
class Mask {
public:
    Mask() = default;
    Mask(std::uint32_t width, std::uint32_t height)
        : words_((width + kWordPixels - 1) / kWordPixels),
          height_(height),
          bits_(words_ * height) {}

    std::span<std::uint64_t> row(std::size_t y) {
        return std::span(bits_).subspan(y * words_, words_);
    }

    std::span<const std::uint64_t> row(std::size_t y) const {
        return std::span(bits_).subspan(y * words_, words_);
    }

    std::uint32_t height() const {
        return height_;
    }

private:
    std::size_t words_ = 0;
    std::uint32_t height_ = 0;
    std::vector<std::uint64_t> bits_;
};

}  // namespace spinneret::resin
