#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spinneret::render {

inline constexpr std::uint32_t kLargestSide = 4096;

/// Rows from the top, of red, green, blue and alpha bytes.
struct Image {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::vector<std::uint8_t> pixels;
};

std::string encodePng(const Image& image);

/// Nothing if the bytes are damaged, or a side is longer than kLargestSide.
std::optional<Image> decodePng(std::string_view bytes);
std::optional<Image> decodeQoi(std::string_view bytes);

}  // namespace spinneret::render
