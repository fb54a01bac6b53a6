#include "core/gcode/job_reader.h"
#include "core/postprocess/postprocess.h"

namespace spinneret::postprocess {

bool insertAtHeight(ByteSource& gcode, ByteSink& sink, double z, std::string_view line,
                    gcode::KnownRule rule) {
    constexpr double kRounding = 1e-4;
    BufferedSink buffered(sink);
    gcode::JobReader reader(gcode, gcode::startUnder(rule));
    bool wasBelow = false;
    bool inserted = false;
    while (const gcode::JobLine* next = reader.next()) {
        const gcode::Move* plastic = next->extrusion();
        if (plastic != nullptr && !inserted) {
            // Start code may purge high above the bed.
            const bool below = plastic->to.z < z - kRounding;
            inserted = wasBelow && !below;
            wasBelow = below;
            if (inserted) {
                buffered.writeLine(line);
            }
        }
        buffered.writeLine(next->text);
    }
    buffered.flush();
    return inserted;
}

}  // namespace spinneret::postprocess
