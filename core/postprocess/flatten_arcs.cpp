#include <fmt/core.h>

#include <string>
#include <utility>

#include "core/gcode/job_reader.h"
#include "core/postprocess/postprocess.h"
#include "core/text/numbers.h"

namespace spinneret::postprocess {
namespace {

/// Writes one axis of a row of moves in the job's own mode and unit. Steps are taken between
/// rounded places, so that their rounding does not add up.
class AxisWriter {
public:
    AxisWriter(char letter, double start, bool relative, bool inches)
        : letter_(letter),
          origin_(relative ? start : 0),
          relative_(relative),
          mmPerUnit_(inches ? gcode::kMmPerInch : 1) {}

    void append(std::string& line, double place) {
        const double units = std::round((place - origin_) / mmPerUnit_ * 1e5) / 1e5;
        const double before = std::exchange(written_, units);
        line += fmt::format(" {}{}", letter_,
                            text::formatDecimal(relative_ ? units - before : units, 5));
    }

private:
    char letter_;
    double origin_;
    bool relative_;
    double mmPerUnit_;
    double written_ = 0;
};

void writeChords(const gcode::JobLine& line, const gcode::MachineState& state, BufferedSink& sink) {
    const gcode::Move& move = *line.effect.move;
    const Vec3 start = move.from + state.shift;
    const double startE = state.extruderPosition - move.filament;
    AxisWriter x('X', start.x, state.relativeMoves, state.inches);
    AxisWriter y('Y', start.y, state.relativeMoves, state.inches);
    AxisWriter z('Z', start.z, state.relativeMoves, state.inches);
    AxisWriter e('E', startE, state.relativeExtrusion, state.inches);
    const std::size_t chords = move.arc->chords();
    move.arc->cut(chords, [&](const Vec3& end, std::size_t index) {
        const Vec3 place = end + state.shift;
        std::string chord = "G1";
        x.append(chord, place.x);
        y.append(chord, place.y);
        if (line.command.value('Z')) {
            z.append(chord, place.z);
        }
        if (line.command.value('E')) {
            e.append(chord, startE + move.filament * static_cast<double>(index) /
                                         static_cast<double>(chords));
        }
        if (const auto feed = line.command.value('F'); feed && index == 1) {
            chord += " F" + text::formatDecimal(*feed, 5);
        }
        sink.writeLine(chord);
    });
}

}  // namespace

void flattenArcs(ByteSource& gcode, ByteSink& sink, gcode::KnownRule rule) {
    BufferedSink buffered(sink);
    gcode::JobReader reader(gcode, gcode::startUnder(rule));
    while (const gcode::JobLine* line = reader.next()) {
        if (line->effect.move && line->effect.move->arc) {
            writeChords(*line, reader.state(), buffered);
        } else {
            buffered.writeLine(line->text);
        }
    }
    buffered.flush();
}

}  // namespace spinneret::postprocess
