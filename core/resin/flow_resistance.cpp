#include "core/resin/flow_resistance.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <mutex>
#include <utility>

#include "core/base/parallel.h"
#include "core/resin/field.h"
#include "core/resin/patches.h"

namespace spinneret::resin {
namespace {

/// A tile is one word wide.
constexpr std::size_t kTileRows = 32;

// These work on one word's pixels. With a fixed count and no overlap, compilers vectorise them.

template <typename Cost>
std::uint64_t takeSum(Cost* __restrict costs) {
    std::uint32_t sum = 0;
    for (std::size_t pixel = 0; pixel < kWordPixels; ++pixel) {
        sum += std::exchange(costs[pixel], 0);
    }
    return sum;
}

template <typename Cost>
void block(Cost* __restrict escapes, Cost* __restrict weights, std::uint64_t cured) {
    if (cured == ~std::uint64_t{0}) {
        std::fill_n(escapes, kWordPixels, kBlocked<Cost>);
        std::fill_n(weights, kWordPixels, kBlocked<Cost>);
        return;
    }
    for (; cured != 0; cured &= cured - 1) {
        escapes[std::countr_zero(cured)] = kBlocked<Cost>;
        weights[std::countr_zero(cured)] = kBlocked<Cost>;
    }
}

/// Gives the pixels the weights of the layer above. Returns the highest of their costs.
template <typename Cost>
Cost rise(const Cost* __restrict escapes, Cost* __restrict weights, Cost channel) {
    Cost highest = 0;
    for (std::size_t pixel = 0; pixel < kWordPixels; ++pixel) {
        const Cost weight = weights[pixel];
        const auto lower = static_cast<Cost>(weight - (weight > 0 ? 1 : 0));
        weights[pixel] = lower < channel ? lower : channel;
        highest = escapes[pixel] > highest ? escapes[pixel] : highest;
    }
    return highest;
}

template <typename Cost>
bool hasOpenFrom(const Cost* __restrict escapes, Cost least) {
    Cost found = 0;
    for (std::size_t pixel = 0; pixel < kWordPixels; ++pixel) {
        found |= escapes[pixel] >= least && escapes[pixel] < kBlocked<Cost> ? 1 : 0;
    }
    return found != 0;
}

template <typename Cost>
std::uint64_t sealedAmong(const Cost* escapes, std::uint64_t empty) {
    std::uint64_t sealed = 0;
    for (; empty != 0; empty &= empty - 1) {
        const int pixel = std::countr_zero(empty);
        sealed |= std::uint64_t{escapes[pixel] == kBlocked<Cost>} << static_cast<unsigned>(pixel);
    }
    return sealed;
}

/// Resin never flows up. So the cheapest escape from an empty pixel is settled once its layer is
/// cured, and is all that the next layer needs to know of those below. Where that is 0 it stays 0
/// until something is cured there, so only the tiles with another cost are worked on.
template <typename Cost>
class FlowIn : public Flow {
public:
    FlowIn(std::uint32_t width, std::uint32_t height, std::uint32_t channel, Method method)
        : columns_((width + kWordPixels - 1) / kWordPixels),
          stride_((columns_ + 1) * kWordPixels),
          height_(height),
          channel_(static_cast<Cost>(channel)),
          solve_(method == Method::Relax ? solveByRelaxing<Cost> : solveByDijkstra<Cost>),
          escapes_((height_ + 2) * stride_),
          weights_(escapes_.size()),
          liquid_(escapes_.size()),
          resists_(columns_ * ((height_ + kTileRows - 1) / kTileRows), 1),
          sealed_(width, height) {
        for (std::size_t y = 0; y < height_; ++y) {
            std::fill_n(&escapes_[indexOf(0, y)], width, kBlocked<Cost>);
            std::fill_n(&weights_[indexOf(0, y)], width, channel_);
        }
    }

    std::uint64_t expose(const Mask& cured, Heat* heat) override {
        for (std::size_t y = 0; y < height_; ++y) {
            const std::span<const std::uint64_t> words = cured.row(y);
            std::uint8_t* tiles = &resists_[y / kTileRows * columns_];
            for (std::size_t column = 0; column < words.size(); ++column) {
                tiles[column] = words[column] != 0 ? 1 : tiles[column];
            }
        }
        const std::vector<Patch> patches = findPatches(resists_, columns_);
        std::atomic<std::uint64_t> resistance = 0;
        forEachInParallel(patches.size(), [&](std::size_t index) {
            resistance += measure(patches[index], heat);
            cure(patches[index], cured);
        });
        return resistance;
    }

    const Mask& sealed() const override {
        return sealed_;
    }

private:
    /// Round the image lie pixels that cost nothing: the outside.
    std::size_t indexOf(std::size_t column, std::size_t y) const {
        return (y + 1) * stride_ + column * kWordPixels;
    }

    void forEachWord(const Patch& patch, const auto& visit) const {
        for (std::size_t y = patch.firstRow * kTileRows;
             y < std::min(patch.endRow * kTileRows, height_); ++y) {
            for (std::size_t column = patch.firstColumn; column < patch.endColumn; ++column) {
                visit(indexOf(column, y), column, y);
            }
        }
    }

    void solve(std::vector<Cost>& costs, const Patch& patch) const {
        const std::size_t top = patch.firstRow * kTileRows;
        const std::size_t first = indexOf(patch.firstColumn, top);
        solve_({&costs[first], &weights_[first], static_cast<std::ptrdiff_t>(stride_),
                static_cast<std::ptrdiff_t>((patch.endColumn - patch.firstColumn) * kWordPixels),
                static_cast<std::ptrdiff_t>(std::min(patch.endRow * kTileRows, height_) - top)});
    }

    std::uint64_t measure(const Patch& patch, Heat* heat) {
        forEachWord(patch, [&](std::size_t at, std::size_t, std::size_t) {
            std::copy_n(&escapes_[at], kWordPixels, &liquid_[at]);
        });
        solve(liquid_, patch);
        if (heat != nullptr) {
            record(patch, *heat);
        }
        std::uint64_t sum = 0;
        forEachWord(
            patch, [&](std::size_t at, std::size_t, std::size_t) { sum += takeSum(&liquid_[at]); });
        return sum;
    }

    void record(const Patch& patch, Heat& heat) {
        // A cell can reach into two patches.
        const std::scoped_lock lock(recording_);
        const auto shift = static_cast<unsigned>(std::countr_zero(heat.shrink));
        forEachWord(patch, [&](std::size_t at, std::size_t column, std::size_t y) {
            std::uint32_t* cells = &heat.cells[(y >> shift) * heat.width];
            for (std::size_t pixel = 0; pixel < kWordPixels; ++pixel) {
                if (liquid_[at + pixel] != 0) {
                    std::uint32_t& cell = cells[(column * kWordPixels + pixel) >> shift];
                    cell = std::max<std::uint32_t>(cell, liquid_[at + pixel]);
                }
            }
        });
    }

    void cure(const Patch& patch, const Mask& cured) {
        forEachWord(patch, [&](std::size_t at, std::size_t column, std::size_t y) {
            block(&escapes_[at], &weights_[at], cured.row(y)[column]);
            resists_[y / kTileRows * columns_ + column] = 0;
        });
        solve(escapes_, patch);
        bool hasSealed = false;
        forEachWord(patch, [&](std::size_t at, std::size_t column, std::size_t y) {
            const Cost highest = rise(&escapes_[at], &weights_[at], channel_);
            if (highest != 0) {
                resists_[y / kTileRows * columns_ + column] = 1;
            }
            sealed_.row(y)[column] =
                highest == kBlocked<Cost> ? sealedAmong(&escapes_[at], ~cured.row(y)[column]) : 0;
            hasSealed = hasSealed || sealed_.row(y)[column] != 0;
        });
        if (hasSealed) {
            reopenDearWays(patch);
        }
    }

    /// A way that costs too much to count is still a way out. It gets the highest cost there is.
    void reopenDearWays(const Patch& patch) {
        const auto dear = static_cast<Cost>(kBlocked<Cost> - channel_);
        std::vector<std::size_t> open;
        forEachWord(patch, [&](std::size_t at, std::size_t, std::size_t) {
            if (hasOpenFrom(&escapes_[at], dear)) {
                for (std::size_t pixel = at; pixel < at + kWordPixels; ++pixel) {
                    if (escapes_[pixel] != kBlocked<Cost>) {
                        open.push_back(pixel);
                    }
                }
            }
        });
        while (!open.empty()) {
            const std::size_t at = open.back();
            open.pop_back();
            for (const std::size_t next : {at - 1, at + 1, at - stride_, at + stride_}) {
                if (escapes_[next] == kBlocked<Cost> && unseal(next)) {
                    escapes_[next] = kBlocked<Cost> - 1;
                    open.push_back(next);
                }
            }
        }
    }

    /// Returns whether the pixel was sealed.
    bool unseal(std::size_t at) {
        std::uint64_t& word = sealed_.row(at / stride_ - 1)[at % stride_ / kWordPixels];
        const std::uint64_t bit = std::uint64_t{1} << at % kWordPixels;
        return (std::exchange(word, word & ~bit) & bit) != 0;
    }

    std::size_t columns_;
    std::size_t stride_;
    std::size_t height_;
    Cost channel_;
    void (*solve_)(const Field<Cost>&);
    /// From each pixel of the last layer. One that is cured, or sealed in, is blocked.
    std::vector<Cost> escapes_;
    /// Of the layer to come.
    std::vector<Cost> weights_;
    /// That layer's costs while they are worked out, and else 0.
    std::vector<Cost> liquid_;
    /// For each tile, whether any of its costs may be above 0.
    std::vector<std::uint8_t> resists_;
    Mask sealed_;
    std::mutex recording_;
};

}  // namespace

std::unique_ptr<Flow> Flow::make(std::uint32_t width, std::uint32_t height, std::uint32_t channel,
                                 Method method) {
    // No liquid pixel costs more than the straight way to the edge, so dearer ways need no exact
    // cost.
    if (channel * ((std::min(width, height) + 1) / 2) < kBlocked<std::uint16_t>) {
        return std::make_unique<FlowIn<std::uint16_t>>(width, height, channel, method);
    }
    return std::make_unique<FlowIn<std::uint32_t>>(width, height, channel, method);
}

}  // namespace spinneret::resin
