#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

/// The two packings of .bgcode for which Debian has no library.
namespace spinneret::containers {

/// Heatshrink with 4 length bits. Nothing if `packed` ends before `size` bytes have come out.
std::optional<std::string> unshrink(std::string_view packed, unsigned windowBits, std::size_t size);

/// MeatPack. Blank lines are dropped, and the words of G lines get their blanks back.
std::string unpackMeat(std::string_view packed);

}  // namespace spinneret::containers
