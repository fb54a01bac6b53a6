#include "core/resin/simd/rows.h"

#include <algorithm>
#include <bit>

// Highway reads this file again for each instruction set, so it has a folder to itself.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/resin/simd/rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinneret::resin::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Along a row, each pixel depends on the last. So vectors only find where that is worth doing.
template <typename Cost>
bool relaxAlong(Cost* costs, const Cost* weights, std::ptrdiff_t width, std::ptrdiff_t way) {
    const hn::CappedTag<Cost, kWordPixels> tag;
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(tag));
    bool fell = false;
    for (std::ptrdiff_t x = way > 0 ? 0 : width - lanes; x >= 0 && x < width; x += way * lanes) {
        const auto own = hn::LoadU(tag, costs + x);
        const auto stepped = hn::Add(hn::LoadU(tag, costs + x - way), hn::LoadU(tag, weights + x));
        if (hn::AllTrue(tag, hn::Eq(hn::Min(own, stepped), own))) {
            continue;
        }
        fell = true;
        std::ptrdiff_t pixel = way > 0 ? x : x + lanes - 1;
        std::uint32_t last = costs[pixel - way];
        for (std::ptrdiff_t lane = 0; lane < lanes; ++lane, pixel += way) {
            last = std::min<std::uint32_t>(costs[pixel], last + weights[pixel]);
            costs[pixel] = static_cast<Cost>(last);
        }
    }
    return fell;
}

template <typename Cost>
bool relax(Cost* costs, const Cost* weights, std::ptrdiff_t width, std::ptrdiff_t stride) {
    const hn::CappedTag<Cost, kWordPixels> tag;
    auto changes = hn::Zero(tag);
    for (std::ptrdiff_t x = 0; x < width; x += static_cast<std::ptrdiff_t>(hn::Lanes(tag))) {
        const auto own = hn::LoadU(tag, costs + x);
        const auto beside =
            hn::Min(hn::LoadU(tag, costs + x - stride), hn::LoadU(tag, costs + x + stride));
        const auto lowered = hn::Min(own, hn::Add(beside, hn::LoadU(tag, weights + x)));
        changes = hn::Or(changes, hn::Xor(own, lowered));
        hn::StoreU(lowered, tag, costs + x);
    }
    const bool rightward = relaxAlong(costs, weights, width, 1);
    const bool leftward = relaxAlong(costs, weights, width, -1);
    return rightward || leftward || !hn::AllTrue(tag, hn::Eq(changes, hn::Zero(tag)));
}

bool relaxNarrow(std::uint16_t* costs, const std::uint16_t* weights, std::ptrdiff_t width,
                 std::ptrdiff_t stride) {
    return relax(costs, weights, width, stride);
}

bool relaxWide(std::uint32_t* costs, const std::uint32_t* weights, std::ptrdiff_t width,
               std::ptrdiff_t stride) {
    return relax(costs, weights, width, stride);
}

void mark(const std::uint8_t* greys, std::size_t count, std::uint64_t* bits) {
    static_assert(std::endian::native == std::endian::little);
    const hn::CappedTag<std::uint8_t, kWordPixels> tag;
    const std::size_t lanes = hn::Lanes(tag);
    const std::size_t inVectors = lanes < 8 ? 0 : count / kWordPixels * kWordPixels;
    for (std::size_t x = 0; x < inVectors; x += lanes) {
        hn::StoreMaskBits(tag, hn::TestBit(hn::LoadU(tag, greys + x), hn::Set(tag, 128)),
                          reinterpret_cast<std::uint8_t*>(bits) + x / 8);
    }
    for (std::size_t x = inVectors; x < count; ++x) {
        const std::uint64_t before = x % kWordPixels == 0 ? 0 : bits[x / kWordPixels];
        bits[x / kWordPixels] = before | std::uint64_t{greys[x]} >> 7U << x % kWordPixels;
    }
}

}  // namespace spinneret::resin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinneret::resin {

HWY_EXPORT(relaxNarrow);
HWY_EXPORT(relaxWide);
HWY_EXPORT(mark);

bool relaxRow(std::uint16_t* costs, const std::uint16_t* weights, std::ptrdiff_t width,
              std::ptrdiff_t stride) {
    return HWY_DYNAMIC_DISPATCH(relaxNarrow)(costs, weights, width, stride);
}

bool relaxRow(std::uint32_t* costs, const std::uint32_t* weights, std::ptrdiff_t width,
              std::ptrdiff_t stride) {
    return HWY_DYNAMIC_DISPATCH(relaxWide)(costs, weights, width, stride);
}

void markCured(std::span<const std::uint8_t> greys, std::span<std::uint64_t> bits) {
    HWY_DYNAMIC_DISPATCH(mark)(greys.data(), greys.size(), bits.data());
}

}  // namespace spinneret::resin
#endif
