#include "serial/sim/card.h"

#include <fmt/core.h>

#include <cmath>

namespace spinneret::serial::sim {

void Card::start(Time hotAt, Duration lasts, Time now) {
    state_ = State::Printing;
    startedAt_ = now;
    hotAt_ = hotAt;
    runsSince_ = now;
    lasts_ = std::max(lasts, Duration{1});
    done_ = {};
}

void Card::pause(Time now) {
    if (isPrinting()) {
        done_ = doneBy(now);
        state_ = State::Paused;
    }
}

void Card::resume(Time now) {
    if (isPaused()) {
        runsSince_ = now;
        state_ = State::Printing;
    }
}

void Card::finish() {
    done_ = lasts_;
    state_ = State::Idle;
}

void Card::abort(Time now) {
    pause(now);
    state_ = State::Idle;
}

std::string Card::statusText(Time now) const {
    const std::string_view card = dialect_->firmware == Firmware::Creality116 ? "TF" : "SD";
    const CardStatus rule = dialect_->cardStatus;
    const bool counts = isPrinting() || (rule == CardStatus::WhileRunningOrPaused && isPaused()) ||
                        (rule == CardStatus::WheneverCardIsIn && isIn_);
    if (!counts) {
        return fmt::format("Not {} printing\n", card);
    }
    if (lasts_ == Duration{}) {
        return fmt::format("{} printing byte 0/0\n", card);
    }
    const double share = toSeconds(doneBy(now)) / toSeconds(lasts_);
    const auto byte = kHeatingByte + std::llround(share * (kFileBytes - kHeatingByte));
    std::string count = fmt::format("{} printing byte {}/{}\n", card, byte, kFileBytes);
    if (dialect_->firmware != Firmware::Prusa) {
        return count;
    }
    const auto minutes = (now - startedAt_) / std::chrono::minutes(1);
    return fmt::format("part.gcode\n{}{}:{}\n", count, minutes / 60, minutes % 60);
}

std::optional<std::string> Card::fileText() const {
    if (dialect_->firmware < Firmware::Marlin119 || dialect_->firmware == Firmware::Prusa) {
        return std::nullopt;
    }
    return fmt::format("Current file: {}\n",
                       state_ == State::Idle ? "(no file)" : "PART~1.GCO part.gcode");
}

Duration Card::doneBy(Time now) const {
    return isPrinting() ? std::clamp(lasts_ - (endsAt() - now), done_, lasts_) : done_;
}

}  // namespace spinneret::serial::sim
