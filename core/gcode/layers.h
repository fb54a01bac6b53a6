#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/gcode/interpreter.h"
#include "core/gcode/line_reader.h"

namespace spinneret::gcode {

/// Counts layers as a job is read: by a slicer's markers if it has any, and else by height.
/// A layer begins with its first plastic.
class LayerCounter {
public:
    /// For a line that holds no command.
    void readComment(std::string_view line);

    /// For a move that lays plastic and ends at `z`. Returns whether it begins a layer.
    bool readPlastic(double z);

    /// It starts again at the first marker: what came before that was the purge line.
    std::uint64_t count() const {
        return count_;
    }

private:
    std::uint64_t count_ = 0;
    double layerZ_ = 0;
    bool marked_ = false;
    bool markerSeen_ = false;
};

struct LayerStart {
    /// The line of its first plastic.
    std::uint64_t line = 0;
    double z = 0;
};

/// The first million layers of a job.
std::vector<LayerStart> findLayers(ByteSource& source);

/// All that is needed to go on with a job from one of its lines.
struct Bookmark {
    ReadPosition position;
    MachineState state;
    double seconds = 0;
};

Bookmark bookmarkBefore(ByteSource& source, std::uint64_t line);

}  // namespace spinneret::gcode
