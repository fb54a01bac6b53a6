#pragma once

#include <memory>

#include "core/resin/mask.h"

namespace spinneret::resin {

enum class Method { Relax, Dijkstra };

/// A layer's resistance from pixel to pixel, made smaller. A cell has the highest of its pixels.
struct Heat {
    /// Pixels to each side of a cell: a power of 2.
    std::uint32_t shrink = 1;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::vector<std::uint32_t> cells;
};

/// The ways out for the resin, as layer after layer is cured. It holds one layer's worth of them.
class Flow {
public:
    /// `channel` is at most 255, so that no cost overflows.
    static std::unique_ptr<Flow> make(std::uint32_t width, std::uint32_t height,
                                      std::uint32_t channel, Method method);

    virtual ~Flow() = default;

    /// Returns the next layer's resistance, and then cures it. `heat` may be null, or comes with
    /// its cells at 0.
    virtual std::uint64_t expose(const Mask& cured, Heat* heat) = 0;

    /// The empty pixels of the last layer from which the resin has no way out.
    virtual const Mask& sealed() const = 0;
};

}  // namespace spinneret::resin
