#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/runtime/clock.h"
#include "serial/firmware/messages.h"
#include "serial/firmware/profile.h"
#include "serial/session/events.h"

namespace spinneret::serial {

/// Follows a print from the printer's own card, by the answers to M27.
class CardWatch {
public:
    enum class State { Idle, Printing, Paused };

    struct Count {
        std::uint64_t bytes = 0;
        std::uint64_t size = 0;

        bool operator==(const Count&) const = default;
    };

    /// Whether a heater is on, and if so, whether we have ordered it.
    enum class Heat { Off, Ordered, Unordered };

    void read(const CardReport& report, CardCount meaning, Heat heat, Time now);

    void name(std::string_view file);

    /// Whether the file's name is still to be asked for. It says so once for each print.
    bool takeNameWish();

    /// The firmware is at work, as in a heat-up, so a count that stands still is no pause.
    void noteWork(Time now) {
        grewAt_ = now;
    }

    /// A person says that nothing is printing.
    void dismiss();

    /// For a printer that may have been reset.
    void forget();

    State state() const {
        return state_;
    }

    /// Whether the count has been seen to grow, which alone is beyond doubt.
    bool hasGrown() const {
        return state_ == State::Printing && grown_;
    }

    /// Whether the firmware has ever said how its card stands.
    bool answers() const {
        return answers_;
    }

    /// Nothing while idle.
    std::optional<CardPrint> print() const;

    /// A count that belongs to no print any more. Marlin 1.1.6 and older go on giving that of an
    /// aborted print until another file is opened, so it is stored.
    const Count& stale() const {
        return stale_;
    }

    void restore(const Count& stale) {
        stale_ = stale;
    }

private:
    void readCount(const Count& count, CardCount meaning, Heat heat, Time now);
    void readNotPrinting(CardCount meaning, Heat heat);

    State state_ = State::Idle;
    std::string file_;
    std::optional<Count> count_;
    Count stale_;
    Time grewAt_;
    bool grown_ = false;
    bool answers_ = false;
    bool askedName_ = false;
    /// The end of the file has been announced, so the next count is stale.
    bool finished_ = false;
};

}  // namespace spinneret::serial
