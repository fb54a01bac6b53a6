#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

namespace spinneret::resin {

/// No way out, or a pixel that blocks the way. Two of them add up without overflow.
template <typename Cost>
inline constexpr Cost kBlocked = std::numeric_limits<Cost>::max() / 2;

/// A rectangle of a layer. The pixels round it can be read, and their cost is 0.
template <typename Cost>
struct Field {
    /// The cheapest escape that is known for each pixel.
    Cost* costs = nullptr;
    /// What leaving each pixel costs.
    const Cost* weights = nullptr;
    std::ptrdiff_t stride = 0;
    /// A multiple of kWordPixels.
    std::ptrdiff_t width = 0;
    std::ptrdiff_t height = 0;
};

// Both lower each cost to the cheapest there is, for std::uint16_t and std::uint32_t.
template <typename Cost>
void solveByDijkstra(const Field<Cost>& field);

template <typename Cost>
void solveByRelaxing(const Field<Cost>& field);

}  // namespace spinneret::resin
