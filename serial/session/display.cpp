#include "serial/session/display.h"

#include <fmt/core.h>

#include <utility>

namespace spinneret::serial {

void Display::show(const Readout& readout) {
    readout_ = readout;
    due_ = true;
    ended_ = false;
}

void Display::showEnd(bool done) {
    if (!std::exchange(ended_, true)) {
        readout_ = Readout{done ? 100 : 0, 0, readout_->mayUseMessage};
        due_ = true;
    }
}

void Display::noteOverwritten() {
    due_ = due_ || (takesProgress_ && !ended_);
}

void Display::noteUnknown(const gcode::Command& command) {
    if (command.is('M', 73) && std::exchange(takesProgress_, false)) {
        due_ = true;
    }
    takesMessage_ = takesMessage_ && !command.is('M', 117);
}

std::string Display::take() {
    due_ = false;
    const auto [percent, minutes, mayUseMessage] = readout_.value_or(Readout{});
    if (takesProgress_) {
        return fmt::format("M73 P{} R{}", percent, minutes);
    }
    if (ended_) {
        return percent > 0 ? "M117 Print done" : "M117 Print stopped";
    }
    // Most displays have 20 columns.
    return fmt::format("M117 {}% {}h{:02}m left", percent, minutes / 60, minutes % 60);
}

}  // namespace spinneret::serial
