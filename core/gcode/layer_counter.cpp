#include "core/gcode/layer_counter.h"

#include <utility>

namespace spinneret::gcode {
namespace {

constexpr double kThinnestLayer = 0.04;
/// Purge lines are drawn at up to this many heights.
constexpr std::uint64_t kMostPurgeLayers = 2;
constexpr double kQuartersToATurn = 4;

/// The direction of a step, from 0 to 4 over a full turn. It rises with the true angle, and costs
/// no arctangent.
double quarterOf(const Vec3& step) {
    const double slope = step.y / (std::abs(step.x) + std::abs(step.y));
    return step.x >= 0 ? 1 + slope : 3 - slope;
}

}  // namespace

bool LayerCounter::read(const Move& move) {
    if (!move.extrudes()) {
        lapEnded_ = lapEnded_ || move.length > 0;
        return false;
    }
    const bool afterMarker = std::exchange(markerSeen_, false);
    if (afterMarker && !std::exchange(marked_, true)) {
        count_ = 0;
    }
    const bool begins = marked_ ? afterMarker : beginsByHeight(move);
    if (begins) {
        ++count_;
        layerZ_ = move.to.z;
    }
    return begins;
}

bool LayerCounter::beginsByHeight(const Move& move) {
    if (lapEnded_) {
        turned_ = 0;
        heading_.reset();
    }
    followTurn(move);
    const bool turnedFully = std::abs(turned_) >= kQuartersToATurn - 1e-3;
    if (turnedFully) {
        turned_ -= std::copysign(kQuartersToATurn, turned_);
    }
    if (move.arc) {
        turned_ += move.arc->sweep() / kFullTurn * kQuartersToATurn;
    }
    if (!std::exchange(lapEnded_, false) && !turnedFully) {
        return false;
    }

    // Level plastic further down is the next of several objects, or the first after the purge.
    const bool startsOver = move.from.z == move.to.z && move.to.z <= layerZ_ - kThinnestLayer;
    if (startsOver && count_ <= kMostPurgeLayers) {
        count_ = 0;
    }
    return count_ == 0 || startsOver || move.to.z >= layerZ_ + kThinnestLayer;
}

/// Adds the corner at the start of the move. An arc is taken to join its neighbours smoothly.
void LayerCounter::followTurn(const Move& move) {
    const Vec3 step = move.to - move.from;
    if (move.arc) {
        heading_.reset();
    } else if (step.x != 0 || step.y != 0) {
        if (heading_) {
            const double change = quarterOf(step) - quarterOf(*heading_);
            const double wrapped =
                std::abs(change) > 2 ? std::copysign(kQuartersToATurn, change) : 0;
            turned_ += change - wrapped;
        }
        heading_ = step;
    }
}

}  // namespace spinneret::gcode
