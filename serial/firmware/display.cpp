#include "serial/firmware/display.h"

#include <fmt/core.h>

#include <utility>

#include "serial/firmware/firmware.h"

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

void Display::noteOverwritten(const Firmware& firmware) {
    due_ = due_ || (firmware.takesProgress() && !ended_);
}

bool Display::isDue(const Firmware& firmware) const {
    if (!readout_ || !(due_ || wentAsProgress_)) {
        return false;
    }
    if (firmware.takesProgress()) {
        return due_;
    }
    return firmware.takesMessage() && readout_->mayUseMessage;
}

std::string Display::take(const Firmware& firmware) {
    due_ = false;
    wentAsProgress_ = firmware.takesProgress();
    const auto [percent, minutes, mayUseMessage] = readout_.value_or(Readout{});
    if (wentAsProgress_ && firmware.profile().hasStealthProgress) {
        return fmt::format("M73 P{0} R{1} Q{0} S{1}", percent, minutes);
    }
    if (wentAsProgress_) {
        return fmt::format("M73 P{} R{}", percent, minutes);
    }
    if (ended_) {
        return percent > 0 ? "M117 Print done" : "M117 Print stopped";
    }
    // Most displays have 20 columns.
    return fmt::format("M117 {}% {}h{:02}m left", percent, minutes / 60, minutes % 60);
}

}  // namespace spinneret::serial
