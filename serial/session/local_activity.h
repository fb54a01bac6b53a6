#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "serial/firmware/firmware.h"
#include "serial/session/card_watch.h"
#include "serial/session/heat_watch.h"

namespace spinneret::serial {

/// What a printer does by itself, with no job of ours.
class LocalActivity {
public:
    enum class Kind {
        None,
        /// A heater is on that we did not order.
        Heat,
        /// It is busy with a command from its display.
        Command,
        Tuning,
        PausedCardPrint,
        CardPrint,
    };

    /// Both must outlive it.
    LocalActivity(const Firmware& firmware, const HeatWatch& heat)
        : firmware_(firmware), heat_(heat) {}

    /// Takes any reply. A job can tune a heater too.
    void readTuning(const Reply& reply, Time now);

    /// Takes a reply while no job runs. `polling` says that all we have in flight is quick.
    void read(const Reply& reply, const gcode::MachineState& commanded, bool polling, Time now);

    /// Call after each reading. `ours` says that whatever heat is on may be of our making.
    void noteReading(const gcode::MachineState& commanded, bool ours);

    /// Forgets what has not been heard of for long.
    void tick(Time now);

    /// A person says that the printer is free, whatever it looks like.
    void dismiss();

    /// For a printer that may have been reset.
    void forget();

    Kind kind() const;

    bool hasCardPrint() const {
        return card_.state() != CardWatch::State::Idle;
    }

    bool isTuning() const {
        return tuningUntil_.has_value();
    }

    /// Whether turning the heaters off would spoil something.
    bool needsHeat() const {
        return kind() == Kind::CardPrint || isTuning();
    }

    /// Whether the card is to be asked about at once.
    bool takeCardHint() {
        return std::exchange(cardHint_, false);
    }

    bool hasCardHint() const {
        return cardHint_;
    }

    /// Heat that we did not order may be a print, if the firmware cannot tell of its card.
    bool putsBedInDoubt() const;

    /// A sentence, or empty.
    std::string_view describe() const;

    CardWatch& card() {
        return card_;
    }

    const CardWatch& card() const {
        return card_;
    }

private:
    const Firmware& firmware_;
    const HeatWatch& heat_;
    CardWatch card_;
    std::optional<Time> tuningUntil_;
    std::optional<Time> busyUntil_;
    /// Prusa-Firmware names its file on the line before its count.
    std::string lastLine_;
    /// In a row.
    int unorderedReadings_ = 0;
    /// A person has vouched for the heat that is on.
    bool heatDismissed_ = false;
    bool cardHint_ = false;
};

}  // namespace spinneret::serial
