#include "serial/session/local_activity.h"

#include <algorithm>

#include "serial/protocol/timing.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

/// Marlin gives a tuning up after a cycle of 20 minutes.
constexpr Duration kLongestTuningCycle = 25min;
/// Two of the firmware's `busy` lines.
constexpr Duration kBusyLasts = 5s;
constexpr Duration kLongestOwnCommand = 1h;
/// More than a person draws who preheats and moves the head at the screen.
constexpr int kOksOfScreenPrint = 30;
constexpr Duration kLongestScreenCommand = 5min;
/// By then the card has been asked about, and one wrong report is ruled out.
constexpr int kReadingsUntilDoubt = 4;

}  // namespace

void LocalActivity::readTuning(const Reply& reply, Time now) {
    // Tuning blocks the firmware, which says nothing when it is broken off.
    const auto tuning = reply.kind == ReplyKind::Ok ? false : tuningIn(reply.line);
    if (tuning) {
        tuningUntil_ = *tuning ? std::optional(now + kLongestTuningCycle) : std::nullopt;
    }
}

void LocalActivity::read(const Reply& reply, const gcode::MachineState& commanded, const Host& host,
                         Time now) {
    if (host.polling && showsWork(reply)) {
        busySince_ = busyUntil_ ? busySince_ : now;
        busyUntil_ = now + kBusyLasts;
        card_.noteWork(now);
    } else if (reply.kind == ReplyKind::Ok) {
        busyUntil_.reset();
        lastLine_.clear();
        const bool stray = host.quiet && !reply.temperatures && unorderedReadings_ > 0;
        strayOks_ = std::min(strayOks_ + (stray ? 1 : 0), kOksOfScreenPrint);
        if (stray && strayOks_ == kOksOfScreenPrint) {
            screenPrintUntil_ = now + kLongestScreenCommand;
        }
    } else if (const auto report = parseCardReport(reply.line)) {
        using Heat = CardWatch::Heat;
        const Heat own = heat_.isAnyOn(commanded) ? Heat::Ordered : Heat::Off;
        card_.read(*report, firmware_.profile().cardCount,
                   !host.holdingPart && heat_.isAnyUnordered(commanded) ? Heat::Unordered : own,
                   now);
        cardHint_ = cardHint_ || report->kind == CardReport::Kind::Opened;
        if (report->kind == CardReport::Kind::Count && !lastLine_.empty()) {
            card_.name(lastLine_);
        }
    } else if (reply.kind == ReplyKind::Other && !reply.temperatures &&
               firmware_.profile().cardCount == CardCount::ReadingOrPaused) {
        lastLine_ = reply.line;
    }
}

void LocalActivity::noteReading(const gcode::MachineState& commanded, bool ours) {
    abandoned_ = false;
    if (!heat_.isAnyOn(commanded)) {
        strayOks_ = 0;
        screenPrintUntil_.reset();
    }
    if (!heat_.isSettled()) {
        unorderedReadings_ = 0;
        return;
    }
    const bool unordered = !ours && heat_.isAnyUnordered(commanded);
    cardHint_ = cardHint_ || (unordered && unorderedReadings_ == 0);
    unorderedReadings_ = unordered ? std::min(unorderedReadings_ + 1, kReadingsUntilDoubt) : 0;
    heatDismissed_ = heatDismissed_ && heat_.isAnyOn(commanded);
}

bool LocalActivity::isStuck(Time now) const {
    return busyUntil_ && now - busySince_ >= kLongestOwnCommand;
}

void LocalActivity::tick(Time now) {
    for (std::optional<Time>* until : {&tuningUntil_, &busyUntil_, &screenPrintUntil_}) {
        if (*until && now >= **until) {
            until->reset();
        }
    }
}

void LocalActivity::dismiss() {
    card_.dismiss();
    heatDismissed_ = true;
}

void LocalActivity::forget() {
    card_.forget();
    tuningUntil_.reset();
    busyUntil_.reset();
    screenPrintUntil_.reset();
    unorderedReadings_ = 0;
    heatDismissed_ = false;
}

LocalActivity::Kind LocalActivity::kind() const {
    if (hasCardPrint()) {
        return card_.state() == CardWatch::State::Printing ? Kind::CardPrint
                                                           : Kind::PausedCardPrint;
    }
    if (screenPrintUntil_) {
        return Kind::ScreenPrint;
    }
    if (isTuning() || busyUntil_) {
        return isTuning() ? Kind::Tuning : Kind::DisplayCommand;
    }
    return unorderedReadings_ > 0 && !heatDismissed_ ? Kind::Heat : Kind::None;
}

bool LocalActivity::putsBedInDoubt() const {
    const bool unexplained = kind() == Kind::Heat && unorderedReadings_ == kReadingsUntilDoubt;
    return hasCardPrint() || screenPrintUntil_ || abandoned_ || (unexplained && !card_.answers());
}

std::string_view LocalActivity::describe() const {
    switch (kind()) {
        case Kind::CardPrint:
            return "It is printing from its own card.";
        case Kind::PausedCardPrint:
            return "A print from its own card is paused, or was stopped. If it is over, confirm "
                   "that the bed is clear.";
        case Kind::ScreenPrint:
            return "Something else is sending it commands, such as its touch screen.";
        case Kind::Tuning:
            return "It is tuning a heater.";
        case Kind::DisplayCommand:
            return "It is busy with something that was started at the printer.";
        case Kind::Heat:
            return "A heater was turned on at the printer. Turn it off, or confirm that the bed is "
                   "clear.";
        case Kind::None:
            break;
    }
    return "";
}

}  // namespace spinneret::serial
