#include "core/runtime/memory_budget.h"

#include <algorithm>
#include <utility>

namespace spinneret {

MemoryBudget::Share::Share(MemoryBudget& budget, bool mayGiveWay) : budget_(budget) {
    const std::scoped_lock lock(budget_.mutex_);
    own_ = budget_.uses_.insert(budget_.uses_.end(), {mayGiveWay});
}

MemoryBudget::Share::~Share() {
    const std::scoped_lock lock(budget_.mutex_);
    budget_.uses_.erase(own_);
    budget_.changed_.notify_all();
}

bool MemoryBudget::Share::use(std::uint64_t bytes) {
    const std::scoped_lock lock(budget_.mutex_);
    own_->bytes = bytes;
    const bool isYoungest =
        std::none_of(std::next(own_), budget_.uses_.end(),
                     [](const Use& younger) { return younger.mayGiveWay && younger.bytes > 0; });
    return budget_.total() <= budget_.limit_ || own_ == budget_.uses_.begin() ||
           !own_->mayGiveWay || !isYoungest;
}

void MemoryBudget::Share::awaitRoom(const std::stop_token& stop) {
    std::unique_lock lock(budget_.mutex_);
    const std::uint64_t needed = 2 * std::exchange(own_->bytes, 0);
    budget_.changed_.wait(lock, stop, [&] {
        return own_ == budget_.uses_.begin() || budget_.total() + needed <= budget_.limit_;
    });
}

std::uint64_t MemoryBudget::total() const {
    std::uint64_t bytes = 0;
    for (const Use& use : uses_) {
        bytes += use.bytes;
    }
    return bytes;
}

}  // namespace spinneret
