#include "core/resin/light_off_delays.h"

#include <fmt/core.h>

#include <numeric>

#include "core/base/parallel.h"
#include "core/resin/simd/rows.h"

namespace spinneret::resin {
namespace {

constexpr std::size_t kLayersInBatch = 8;

Heat emptyHeat(const Job& job, std::uint32_t side) {
    Heat heat;
    while (std::max(job.width, job.height) > heat.shrink * side) {
        heat.shrink *= 2;
    }
    heat.width = (job.width + heat.shrink - 1) / heat.shrink;
    heat.height = (job.height + heat.shrink - 1) / heat.shrink;
    heat.cells.resize(std::size_t{heat.width} * heat.height);
    return heat;
}

}  // namespace

double LightOffDelays::total() const {
    return std::accumulate(seconds.begin(), seconds.end(), 0.0);
}

void checkSettings(const settings::Settings& rest) {
    if (rest.number("tMin") > rest.number("tMax")) {
        throw InputError(fmt::format("tMin is {:g} s, which is above tMax, {:g} s.",
                                     rest.number("tMin"), rest.number("tMax")));
    }
}

LightOffDelays computeDelays(Stack& stack, const settings::Settings& rest, const Watcher& watcher) {
    checkSettings(rest);
    const Job& job = stack.job();
    const std::size_t count = job.layers.size();
    const auto flow =
        Flow::make(job.width, job.height, static_cast<std::uint32_t>(rest.number("channel")),
                   rest.choice("method") == "relax" ? Method::Relax : Method::Dijkstra);
    LightOffDelays delays{.longest = rest.number("tMax")};
    CupFinder cups;
    const auto expose = [&](const Mask& cured) {
        const std::size_t layer = delays.resistances.size();
        const bool isWatched = watcher.wantsHeat && watcher.wantsHeat(layer);
        Heat heat = isWatched ? emptyHeat(job, watcher.heatSide) : Heat();
        delays.resistances.push_back(flow->expose(cured, isWatched ? &heat : nullptr));
        cups.add(flow->sealed());
        if (isWatched) {
            watcher.onHeat(layer, heat);
        }
    };

    // One thread works through a batch while the others decode the next.
    std::vector<Mask> decoded(std::min(kLayersInBatch, count), Mask(job.width, job.height));
    std::vector<Mask> decoding = decoded;
    for (std::size_t first = 0; delays.resistances.size() < count; first += kLayersInBatch) {
        std::vector<std::string> fetched;
        for (std::size_t layer = first; layer < std::min(first + kLayersInBatch, count); ++layer) {
            fetched.push_back(stack.fetch(layer));
        }
        forEachInParallel(fetched.size() + 1, [&](std::size_t task) {
            if (task > 0) {
                stack.draw(first + task - 1, fetched[task - 1],
                           [&](std::uint32_t y, std::span<const std::uint8_t> row) {
                               markCured(row, decoding[task - 1].row(y));
                           });
                return;
            }
            std::for_each_n(decoded.begin(), std::min(first, count) - delays.resistances.size(),
                            expose);
        });
        std::swap(decoded, decoding);
        if (watcher.onProgress) {
            watcher.onProgress(static_cast<double>(delays.resistances.size()) /
                               static_cast<double>(count));
        }
    }
    for (const std::uint64_t resistance : delays.resistances) {
        const double share =
            static_cast<double>(resistance) / static_cast<double>(delays.resistances.front());
        delays.seconds.push_back(std::max(delays.longest * std::sqrt(share), rest.number("tMin")));
    }
    delays.cups = cups.finish();
    delays.cupCount = cups.count();
    return delays;
}

}  // namespace spinneret::resin
