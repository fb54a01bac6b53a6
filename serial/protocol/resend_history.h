#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spinneret::serial {

/// The newest lines that have been sent, by their numbers.
class SentLines {
public:
    /// Prusa-Firmware counts the lines that it takes back in one byte.
    static constexpr std::int64_t kCapacity = 256;

    SentLines() = default;

    /// The next line to be added gets the number `first`.
    explicit SentLines(std::int64_t first) : oldest_(first), newest_(first - 1) {}

    std::int64_t oldest() const {
        return oldest_;
    }

    std::int64_t newest() const {
        return newest_;
    }

    void add(std::string_view command) {
        at(++newest_) = command;
        oldest_ = std::max(oldest_, newest_ - kCapacity + 1);
    }

    std::string& at(std::int64_t number) {
        return lines_.at(slotOf(number));
    }

    const std::string& at(std::int64_t number) const {
        return lines_.at(slotOf(number));
    }

private:
    static std::size_t slotOf(std::int64_t number) {
        return static_cast<std::size_t>(number) % kCapacity;
    }

    std::int64_t oldest_ = 1;
    std::int64_t newest_ = 0;
    std::array<std::string, kCapacity> lines_;
};

/// What a channel must know to take up a count again, also in another process.
struct ResendHistory {
    /// Unless a firmware winds its count back, it asks for no line that is older than this.
    static constexpr std::int64_t kRecentLines = 16;

    /// The firmware has surely taken every line up to this one.
    std::int64_t confirmed = 0;
    SentLines lines;
    /// The lines up to a pause of the firmware's own, to which it may wind its count back.
    std::optional<SentLines> beforePause;
};

}  // namespace spinneret::serial
