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
        DisplayCommand,
        Tuning,
        /// Another host feeds it, such as a touch screen that prints from a card of its own.
        ScreenPrint,
        PausedCardPrint,
        CardPrint,
    };

    /// Both must outlive it.
    LocalActivity(const Firmware& firmware, const HeatWatch& heat)
        : firmware_(firmware), heat_(heat) {}

    /// Takes any reply. A job can tune a heater too.
    void readTuning(const Reply& reply, Time now);

    /// What we are doing meanwhile.
    struct Host {
        /// Nothing but a poll is in flight.
        bool polling = false;
        /// Not even that.
        bool quiet = false;
        bool holdingPart = false;
    };

    /// Takes a reply while no job runs.
    void read(const Reply& reply, const gcode::MachineState& commanded, const Host& host, Time now);

    /// Call after each reading. `ours` says that whatever heat is on may be of our making.
    void noteReading(const gcode::MachineState& commanded, bool ours);

    /// Heat that we did not order has run into the idle timeout, so nobody is there to say why.
    void noteAbandoned() {
        abandoned_ = kind() == Kind::Heat;
    }

    /// Whether its display has kept it busy for longer than any heat-up or calibration.
    bool isStuck(Time now) const;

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
        return kind() == Kind::CardPrint || kind() == Kind::ScreenPrint || isTuning();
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
    Time busySince_;
    std::optional<Time> screenPrintUntil_;
    /// `ok`s that no line of ours has drawn, since the heat came on.
    int strayOks_ = 0;
    bool abandoned_ = false;
    /// Prusa-Firmware names its file on the line before its count.
    std::string lastLine_;
    /// In a row.
    int unorderedReadings_ = 0;
    /// A person has vouched for the heat that is on.
    bool heatDismissed_ = false;
    bool cardHint_ = false;
};

}  // namespace spinneret::serial
