#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/runtime/clock.h"

namespace spinneret::serial {

struct TrafficLine {
    /// Counts up from 1.
    std::uint64_t id = 0;
    Time time;
    bool sent = false;
    /// Raw bytes.
    std::string text;
};

/// The newest lines that crossed a port. Once it is full, adding one allocates nothing.
class TrafficLog {
public:
    explicit TrafficLog(std::size_t capacity) : capacity_(capacity) {}

    void add(bool sent, std::string_view text, Time now) {
        if (lines_.size() < capacity_) {
            lines_.emplace_back();
        }
        TrafficLine& line = lines_[count_ % capacity_];
        line.id = ++count_;
        line.time = now;
        line.sent = sent;
        line.text = text.substr(0, kLongestLine);
    }

    /// Those with an id above `id`, oldest first.
    std::vector<TrafficLine> after(std::uint64_t id) const {
        std::vector<TrafficLine> found;
        for (std::uint64_t index = std::max(id, count_ - lines_.size()); index < count_; ++index) {
            found.push_back(lines_[index % capacity_]);
        }
        return found;
    }

private:
    static constexpr std::size_t kLongestLine = 256;

    std::size_t capacity_;
    std::uint64_t count_ = 0;
    std::vector<TrafficLine> lines_;
};

}  // namespace spinneret::serial
