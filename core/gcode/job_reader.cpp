#include "core/gcode/job_reader.h"

namespace spinneret::gcode {

const JobLine* JobReader::next() {
    const auto text = lines_.next();
    if (!text) {
        return nullptr;
    }
    line_.number = lines_.lineNumber();
    line_.text = *text;
    line_.kind = cleanLine(*text, line_.cleaned);
    const bool isCommand = line_.kind == LineKind::Command;
    line_.command.parse(isCommand ? std::string_view(line_.cleaned) : std::string_view());
    line_.effect = interpreter_.run(line_.command);
    line_.beginsLayer = line_.effect.move && layers_.read(*line_.effect.move);
    if (line_.effect.move) {
        line_.label.kind = Label::Kind::None;
        return &line_;
    }
    line_.label = isCommand ? readCommandLabel(line_.cleaned) : readLabel(*text);
    if (!statedHead_) {
        statedHead_ = Head::fromComment(*text);
    }
    labels_.take(line_.label);
    if (line_.label.startsLayer()) {
        layers_.readMarker();
    }
    return &line_;
}

Vec3 JobReader::nozzleAxis() const {
    constexpr double kUsualTilt = 45;
    const Head own = head();
    Attitude attitude{state().angleOf(own.rotationAxis), state().angleOf(own.tiltAxis)};
    if (own.tiltAxis == '\0') {
        attitude.tilt = own.nozzleTilt;
    } else if (!statedHead_ && attitude.tilt == 0 && attitude.turn != 0) {
        // A head that only rotates has a tilted nozzle, and another slicer's job does not say how
        // far.
        attitude.tilt = kUsualTilt;
    }
    return attitude.tilt == 0 ? Vec3{0, 0, 1} : own.nozzleAxis(attitude);
}

}  // namespace spinneret::gcode
