#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "core/runtime/clock.h"
#include "serial/sim/dialect.h"

namespace spinneret::serial::sim {

/// A print from the printer's own card, as far as a host can see it: a count of bytes that grows.
class Card {
public:
    explicit Card(const Build& build) : dialect_(&dialectOf(build.firmware)), isIn_(build.card) {}

    bool isIn() const {
        return isIn_;
    }

    /// The count stands still until `hotAt`, and then takes `lasts` to reach the file's size.
    void start(Time hotAt, Duration lasts, Time now);
    void pause(Time now);
    void resume(Time now);
    void finish();

    /// The count stays as it is.
    void abort(Time now);

    bool isPrinting() const {
        return state_ == State::Printing;
    }

    bool isPaused() const {
        return state_ == State::Paused;
    }

    Time endsAt() const {
        return isPrinting() ? std::max(hotAt_, runsSince_) + (lasts_ - done_) : kNever;
    }

    /// M27.
    std::string statusText(Time now) const;

    /// `M27 C`. Nothing if the firmware does not know the `C`.
    std::optional<std::string> fileText() const;

private:
    enum class State { Idle, Printing, Paused };

    static constexpr std::int64_t kFileBytes = 900'000;
    /// Where the start code waits for heat.
    static constexpr std::int64_t kHeatingByte = 300;

    Duration doneBy(Time now) const;

    const Dialect* dialect_;
    bool isIn_;
    State state_ = State::Idle;
    Time startedAt_;
    Time hotAt_;
    Time runsSince_;
    /// 0 until a file has been opened.
    Duration lasts_{};
    /// Up to runsSince_.
    Duration done_{};
};

}  // namespace spinneret::serial::sim
