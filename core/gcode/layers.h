#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/gcode/interpreter.h"
#include "core/gcode/labels.h"
#include "core/text/line_reader.h"

/// Places in a job from which a print can go on.
namespace spinneret::gcode {

struct LayerStart {
    /// The line of its first plastic.
    std::uint64_t line = 0;
    double z = 0;
};

/// The first million layers of a job.
std::vector<LayerStart> findLayers(ByteSource& source, const MachineState& start = {});

/// All that is needed to go on with a job from one of its lines.
struct Bookmark {
    text::ReadPosition position;
    MachineState state;
    Labels labels;
    /// The commands that have set flow, accelerations and the like, which a reset has undone.
    std::vector<std::string> settings;
};

Bookmark bookmarkBefore(ByteSource& source, std::uint64_t line, const MachineState& start = {});

}  // namespace spinneret::gcode
