#include "serial/sim/motors.h"

namespace spinneret::serial::sim {

void Motors::turnUntil(Time now) {
    now_ = now;
    for (; !planned_.empty() && planned_.front().end <= now; planned_.pop_front()) {
        const Block& block = planned_.front().block;
        if (block.piece + 1 < block.pieces) {
            continue;
        }
        resting_ = block.move.to;
        filamentLaid_ += block.move.filament;
        if (observer_) {
            observer_(block.move);
        }
    }
}

void Motors::countLine() {
    if (!planned_.empty()) {
        ++planned_.back().lines;
    }
}

std::int64_t Motors::plannedLines() const {
    std::int64_t lines = 0;
    for (const Planned& planned : planned_) {
        lines += planned.lines;
    }
    return lines;
}

void Motors::stop() {
    if (!planned_.empty()) {
        resting_ = head();
        filamentLaid_ += planned_.front().block.move.filament * shareDone();
        planned_.clear();
    }
}

std::optional<Motors::Origin> Motors::rewind() {
    if (planned_.empty()) {
        return std::nullopt;
    }
    const Origin origin = planned_.front().block.origin;
    resting_ = planned_.front().block.move.from;
    planned_.clear();
    return origin;
}

void Motors::shift(const Vec3& step) {
    resting_ = resting_ + step;
    for (Planned& planned : planned_) {
        gcode::Move& move = planned.block.move;
        move.from = move.from + step;
        move.to = move.to + step;
    }
}

Vec3 Motors::head() const {
    if (planned_.empty()) {
        return resting_;
    }
    const gcode::Move& move = planned_.front().block.move;
    return move.from + (move.to - move.from) * shareDone();
}

double Motors::shareDone() const {
    const Planned& first = planned_.front();
    const Block& block = first.block;
    const double left =
        first.end > now_ ? toSeconds(first.end - now_) / toSeconds(block.duration) : 0;
    return (static_cast<double>(block.piece + 1) - left) / static_cast<double>(block.pieces);
}

}  // namespace spinneret::serial::sim
