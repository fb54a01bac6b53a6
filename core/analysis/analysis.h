#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string_view>
#include <vector>

#include "core/analysis/finding.h"
#include "core/analysis/metadata.h"
#include "core/analysis/objects.h"
#include "core/base/bytes.h"
#include "core/containers/container.h"
#include "core/gcode/extruder_mode.h"
#include "core/geometry/vec3.h"
#include "core/motion/forecast.h"

namespace spinneret::analysis {

/// The highest value that a job asks for, and the first line that does.
struct Peak {
    double value = 0;
    std::uint64_t line = 0;

    void raise(double asked, std::uint64_t at) {
        if (asked > value) {
            *this = {asked, at};
        }
    }
};

/// A box around plastic, with the lines that reach its sides in X, Y and Z.
struct Extent {
    Box box;
    std::array<std::uint64_t, 3> minLines{};
    std::array<std::uint64_t, 3> maxLines{};

    void include(const Extent& other);
};

/// What one pass over a job says about it. checks.h holds it against a printer.
struct Analysis {
    std::uint64_t commands = 0;
    std::uint64_t arcs = 0;
    /// Moves and dwells, on the forecast's limits. Heating, homing and probing are not counted.
    double seconds = 0;
    double filamentMm = 0;
    std::uint64_t layers = 0;
    /// The plastic before the first layer. Without layer markers, the first layer is counted in.
    Extent purge;
    /// All other plastic.
    Extent part;
    /// In °C. A chamber counts as the bed.
    Peak nozzle;
    Peak bed;
    /// The highest tool that feeds filament, from 0.
    Peak tool;
    /// By kRotaryLetters: how far from 0 it turns each axis, in degrees.
    std::array<Peak, kRotaryLetters.size()> rotary;
    /// The head that it says it is made for.
    std::optional<Head> head;
    /// Of the first G10, or 0.
    std::uint64_t firmwareRetractionLine = 0;
    /// It has M117 lines of its own.
    bool showsMessages = false;
    /// How many plates its container holds.
    std::uint64_t plates = 1;
    /// The rule that the job was read under.
    gcode::KnownRule extruderRule;
    /// Under these it must be read again. For nearly all jobs there are none.
    std::set<gcode::KnownRule> differingRules;
    /// Those that hold on any printer with that rule.
    std::vector<Finding> findings;
    Metadata metadata;
    std::vector<JobObject> objects;
    motion::Forecast forecast;

    Box printedBox() const;
    /// The letters of those that it needs, such as XYZA.
    std::string axes() const;
};

/// Throws InputError, naming `name`, if the text is not G-code.
Analysis analyze(ByteSource& source, std::string_view name, const motion::Limits& limits,
                 gcode::KnownRule rule = {});

/// Adds what only the container knows to the analysis of its G-code.
void addContainerFacts(const containers::OpenedJob& job, Analysis& analysis);

}  // namespace spinneret::analysis
