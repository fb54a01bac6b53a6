#include <algorithm>
#include <array>
#include <vector>

#include "core/resin/field.h"

namespace spinneret::resin {
namespace {

/// More than the largest weight, so that a step never lands in the bucket of a lower cost.
constexpr std::size_t kBuckets = 256;

template <typename Cost>
struct Seed {
    Cost cost;
    std::int32_t pixel;
};

/// The pixels that gain from a neighbour as the field stands, the cheapest first.
template <typename Cost>
std::vector<Seed<Cost>> findSeeds(const Field<Cost>& field) {
    std::vector<Seed<Cost>> seeds;
    for (std::ptrdiff_t y = 0; y < field.height; ++y) {
        for (std::ptrdiff_t pixel = y * field.stride; pixel < y * field.stride + field.width;
             ++pixel) {
            const Cost* own = field.costs + pixel;
            if (*own == 0) {
                continue;
            }
            const auto cost = static_cast<Cost>(
                std::min({own[-1], own[1], own[-field.stride], own[field.stride]}) +
                field.weights[pixel]);
            if (cost < *own) {
                seeds.push_back({cost, static_cast<std::int32_t>(pixel)});
            }
        }
    }
    std::ranges::sort(seeds, {}, &Seed<Cost>::cost);
    return seeds;
}

}  // namespace

template <typename Cost>
void solveByDijkstra(const Field<Cost>& field) {
    const std::vector<Seed<Cost>> seeds = findSeeds(field);
    std::array<std::vector<std::int32_t>, kBuckets> buckets;
    std::size_t waiting = 0;
    const auto offer = [&](std::ptrdiff_t pixel, Cost cost) {
        if (cost < field.costs[pixel]) {
            field.costs[pixel] = cost;
            buckets[cost % kBuckets].push_back(static_cast<std::int32_t>(pixel));
            ++waiting;
        }
    };
    auto seed = seeds.begin();
    for (Cost cost = 0; waiting > 0 || seed != seeds.end(); ++cost) {
        cost = waiting == 0 ? seed->cost : cost;
        for (; seed != seeds.end() && seed->cost == cost; ++seed) {
            offer(seed->pixel, cost);
        }
        // A step with no weight adds to this very bucket.
        for (std::vector<std::int32_t>& bucket = buckets[cost % kBuckets]; !bucket.empty();
             --waiting) {
            const std::ptrdiff_t pixel = bucket.back();
            bucket.pop_back();
            if (field.costs[pixel] != cost) {
                continue;
            }
            for (const std::ptrdiff_t next :
                 {pixel - 1, pixel + 1, pixel - field.stride, pixel + field.stride}) {
                offer(next, static_cast<Cost>(cost + field.weights[next]));
            }
        }
    }
}

template void solveByDijkstra(const Field<std::uint16_t>&);
template void solveByDijkstra(const Field<std::uint32_t>&);

}  // namespace spinneret::resin
