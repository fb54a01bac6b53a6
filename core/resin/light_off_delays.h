#pragma once

#include "core/resin/cups.h"
#include "core/resin/flow_resistance.h"
#include "core/resin/stack.h"
#include "core/slicer/planar/toolpath_planner.h"

namespace spinneret::resin {

/// What a stack needs. Times are in seconds.
struct LightOffDelays {
    /// For each layer.
    std::vector<std::uint64_t> resistances;
    std::vector<double> seconds;
    /// The largest, and how many there are in all.
    std::vector<Cup> cups;
    std::uint64_t cupCount = 0;
    double longest = 0;

    double total() const;

    /// Against waiting the longest on every layer.
    double saved() const {
        return longest * static_cast<double>(seconds.size()) - total();
    }
};

struct Watcher {
    slicer::Progress onProgress;
    /// Which layers it wants to see, as maps with no more cells each way than `heatSide`.
    std::function<bool(std::size_t layer)> wantsHeat;
    std::uint32_t heatSide = 0;
    std::function<void(std::size_t layer, const Heat&)> onHeat;
};

/// Throws InputError where the settings of `rest` contradict each other.
void checkSettings(const settings::Settings& rest);

/// One pass, with a few layers in memory. Throws InputError.
LightOffDelays computeDelays(Stack& stack, const settings::Settings& rest, const Watcher& watcher);

}  // namespace spinneret::resin
