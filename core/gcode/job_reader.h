#pragma once

#include <string>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "core/gcode/labels.h"
#include "core/gcode/layer_counter.h"
#include "core/text/line_reader.h"

namespace spinneret::gcode {

/// One line of a job, and all that it means.
struct JobLine {
    std::uint64_t number = 0;
    /// As the file has it.
    std::string_view text;
    LineKind kind = LineKind::Nothing;
    /// As a printer gets it.
    std::string cleaned;
    /// Empty unless the kind is Command.
    Command command;
    Effect effect;
    Label label;
    bool beginsLayer = false;

    /// Null unless the line lays plastic.
    const Move* extrusion() const {
        return effect.move && effect.move->extrudes() ? &*effect.move : nullptr;
    }
};

/// Interprets a job line by line, in constant memory. Analysis, pictures, post-processing and
/// recovery all read through it.
class JobReader {
public:
    /// `source` must outlive the reader.
    /// `start` holds what is known of the printer, such as its rule for the extruder's mode.
    explicit JobReader(ByteSource& source, const MachineState& start = {})
        : lines_(source), interpreter_(start) {}

    /// Null at the end. Valid until the next call.
    const JobLine* next();

    // These are as the line last returned has left them.
    const MachineState& state() const {
        return interpreter_.state();
    }

    const Labels& labels() const {
        return labels_;
    }

    const LayerCounter& layers() const {
        return layers_;
    }

    /// What the job has said that it needs, if it has.
    const std::optional<Head>& statedHead() const {
        return statedHead_;
    }

    /// That, or else a head with Slicer4RTN's words.
    Head head() const {
        return statedHead_.value_or(Head{'A', 'B'});
    }

    /// Of length 1, from the nozzle's tip into its body.
    Vec3 nozzleAxis() const;

    text::ReadPosition position() const {
        return lines_.position();
    }

private:
    text::LineReader lines_;
    Interpreter interpreter_;
    Labels labels_;
    LayerCounter layers_;
    std::optional<Head> statedHead_;
    JobLine line_;
};

}  // namespace spinneret::gcode
