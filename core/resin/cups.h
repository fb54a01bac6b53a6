#pragma once

#include "core/resin/mask.h"

namespace spinneret::resin {

/// A hollow that is closed toward the plate, so that its resin can only leave over its rim.
struct Cup {
    std::size_t firstLayer = 0;
    std::size_t lastLayer = 0;
    std::uint64_t voxels = 0;
    /// A pixel of its first layer, where a vent would serve best.
    std::uint32_t x = 0;
    std::uint32_t y = 0;
};

/// Joins the sealed pixels of layer after layer into cups.
class CupFinder {
public:
    static constexpr std::size_t kMostKept = 100;

    void add(const Mask& sealed);

    /// The largest, in the order of their first layers.
    std::vector<Cup> finish();

    /// Of all that have ended.
    std::uint64_t count() const {
        return count_;
    }

private:
    struct Run {
        std::uint32_t y = 0;
        std::uint32_t first = 0;
        std::uint32_t end = 0;
        /// Among the open cups.
        std::size_t cup = 0;
    };

    static std::vector<Run> runsOf(const Mask& sealed);
    /// Joins the cups of the runs that overlap, where those of `lower` lie `rows` further down.
    void joinOverlapping(const std::vector<Run>& upper, const std::vector<Run>& lower,
                         std::uint32_t rows);
    std::size_t rootOf(std::size_t cup);
    void closeAllBut(std::vector<Run>& runs);
    void keepLargest();

    std::size_t layer_ = 0;
    std::vector<Run> runs_;
    std::vector<Cup> open_;
    /// For each open cup, the one that it has joined, or itself.
    std::vector<std::size_t> parents_;
    std::vector<Cup> closed_;
    std::uint64_t count_ = 0;
};

}  // namespace spinneret::resin
