#include "serial/session/card_watch.h"

#include <cmath>
#include <utility>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

/// The firmware answers M27 between the card's own commands, so the count grows from one answer to
/// the next. This allows for answers that come close together.
constexpr Duration kLongestStandstill = std::chrono::seconds(15);
constexpr std::size_t kLongestFileName = 200;
/// Buddy does not announce the end of a file.
constexpr double kNearlyRead = 0.99;
constexpr double kProgressSteps = 1000;

}  // namespace

void CardWatch::read(const CardReport& report, CardCount meaning, Heat heat, Time now) {
    const bool wasActive = state_ != State::Idle;
    switch (report.kind) {
        case CardReport::Kind::Count:
            readCount({report.bytes, report.size}, meaning, heat, now);
            break;
        case CardReport::Kind::NotPrinting:
            readNotPrinting(meaning, heat);
            break;
        case CardReport::Kind::Paused:
            answers_ = true;
            state_ = State::Paused;
            break;
        case CardReport::Kind::Opened:
            name(report.file);
            stale_ = {};
            finished_ = false;
            break;
        case CardReport::Kind::Name:
            name(report.file);
            break;
        case CardReport::Kind::Finished:
            state_ = State::Idle;
            finished_ = true;
            break;
    }
    if (wasActive && state_ == State::Idle) {
        file_.clear();
        askedName_ = false;
    }
}

void CardWatch::name(std::string_view file) {
    file_ = text::shortName(file, kLongestFileName);
}

bool CardWatch::takeNameWish() {
    return hasGrown() && file_.empty() && !std::exchange(askedName_, true);
}

void CardWatch::dismiss() {
    if (state_ != State::Idle && !hasGrown()) {
        stale_ = count_.value_or(Count{});
        state_ = State::Idle;
    }
}

void CardWatch::forget() {
    const Count stale = stale_;
    *this = {};
    stale_ = stale;
}

std::optional<CardPrint> CardWatch::print() const {
    if (state_ == State::Idle) {
        return std::nullopt;
    }
    const double share = count_ && count_->size > 0 ? static_cast<double>(count_->bytes) /
                                                          static_cast<double>(count_->size)
                                                    : 0;
    return CardPrint{file_, std::floor(share * kProgressSteps) / kProgressSteps};
}

void CardWatch::readCount(const Count& count, CardCount meaning, Heat heat, Time now) {
    answers_ = true;
    const std::optional<Count> before = std::exchange(count_, count);
    stale_ = std::exchange(finished_, false) ? count : stale_;
    // The last byte of a file is never counted.
    if (count.bytes == 0 || count.bytes + 1 >= count.size || count == stale_) {
        state_ = State::Idle;
        return;
    }
    const bool grew = before && before->size == count.size && before->bytes < count.bytes;
    const bool believed = meaning != CardCount::AlsoForHost || heat == Heat::Unordered;
    if (grew || (state_ == State::Idle && believed)) {
        state_ = State::Printing;
        grewAt_ = now;
        grown_ = grew;
    } else if (meaning == CardCount::ReadingOrPaused) {
        state_ = State::Printing;
    } else if (state_ == State::Printing && now - grewAt_ >= kLongestStandstill) {
        state_ = State::Paused;
    }
}

void CardWatch::readNotPrinting(CardCount meaning, Heat heat) {
    answers_ = true;
    finished_ = false;
    // An abort turns the heaters off, and a pause does not.
    const bool hidesPause = meaning == CardCount::Reading || meaning == CardCount::AlsoForHost;
    const bool unfinished = print() && print()->progress < kNearlyRead;
    state_ = unfinished && hidesPause && heat != Heat::Off ? State::Paused : State::Idle;
    if (state_ == State::Idle) {
        count_.reset();
    }
}

}  // namespace spinneret::serial
