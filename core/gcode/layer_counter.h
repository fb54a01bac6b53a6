#pragma once

#include <cstdint>
#include <optional>

#include "core/gcode/interpreter.h"

namespace spinneret::gcode {

/// Counts layers as a job is read. A layer begins with its first plastic.
///
/// A slicer's markers decide, if there are any. Otherwise height does, but only where a lap begins:
/// after a travel, or after a full turn. So a spiral has one layer to a turn, and a wavy layer is
/// not cut up.
class LayerCounter {
public:
    void readMarker() {
        markerSeen_ = true;
    }

    /// Returns whether the move begins a layer.
    bool read(const Move& move);

    /// It starts again where the layers so far turn out to have been the purge line.
    std::uint64_t count() const {
        return count_;
    }

    /// Whether plastic has followed a marker.
    bool isMarked() const {
        return marked_;
    }

private:
    bool beginsByHeight(const Move& move);
    void followTurn(const Move& move);

    std::uint64_t count_ = 0;
    double layerZ_ = 0;
    bool marked_ = false;
    bool markerSeen_ = false;
    bool lapEnded_ = true;
    /// In quarter turns, since the lap began.
    double turned_ = 0;
    std::optional<Vec3> heading_;
};

}  // namespace spinneret::gcode
