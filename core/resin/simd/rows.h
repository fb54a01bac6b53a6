#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The innermost loops, in the widest vectors that this processor has.
namespace spinneret::resin {

inline constexpr std::uint32_t kWordPixels = 64;

/// Lowers each cost in a row to what a step to a neighbour would give, and says whether any fell.
bool relaxRow(std::uint16_t* costs, const std::uint16_t* weights, std::ptrdiff_t width,
              std::ptrdiff_t stride);
bool relaxRow(std::uint32_t* costs, const std::uint32_t* weights, std::ptrdiff_t width,
              std::ptrdiff_t stride);

/// Sets the bit of each pixel of 128 or more, and clears the others.
void markCured(std::span<const std::uint8_t> greys, std::span<std::uint64_t> bits);

}  // namespace spinneret::resin
