#pragma once

#include <cstdint>
#include <string_view>

#include "core/base/bytes.h"
#include "core/gcode/extruder_mode.h"

/// Steps that rewrite a job as it streams through. A line that a step has no reason to change
/// stays as it is, but for its end, which becomes LF. `rule` is that of the printer that it is for.
namespace spinneret::postprocess {

struct WeldCount {
    std::uint64_t moves = 0;
    std::uint64_t arcs = 0;
};

/// Replaces runs of straight moves by arcs that stay within `tolerance` mm of them and feed the
/// same filament. Returns how many moves became how many arcs. Without a rule, it leaves alone the
/// moves whose E the firmwares read in different ways.
WeldCount weld(ByteSource& gcode, ByteSink& sink, double tolerance, gcode::KnownRule rule = {});

/// Replaces each arc by the chords that Marlin would make of it.
void flattenArcs(ByteSource& gcode, ByteSink& sink, gcode::KnownRule rule = {});

inline constexpr std::string_view kPauseLine = "@pause";
inline constexpr std::string_view kFilamentChangeLine = "M600";

/// Puts `line` before the first plastic that is laid at the height `z` or above, after plastic
/// below it. Returns false if there is no such place.
bool insertAtHeight(ByteSource& gcode, ByteSink& sink, double z, std::string_view line,
                    gcode::KnownRule rule = {});

}  // namespace spinneret::postprocess
