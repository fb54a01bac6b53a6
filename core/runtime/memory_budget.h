#pragma once

#include <condition_variable>
#include <cstdint>
#include <list>
#include <mutex>
#include <stop_token>

namespace spinneret {

/// The memory that all child processes may use together. What a slice needs is not known
/// beforehand, so they all start, and the youngest gives way if the sum grows too large. The oldest
/// never does, so work always gets on. Any thread may use it.
class MemoryBudget {
    struct Use {
        bool mayGiveWay = true;
        std::uint64_t bytes = 0;
    };

public:
    explicit MemoryBudget(std::uint64_t limit) : limit_(limit) {}

    /// One process's part.
    class Share {
    public:
        Share(MemoryBudget& budget, bool mayGiveWay);
        Share(const Share&) = delete;
        Share& operator=(const Share&) = delete;
        ~Share();

        /// Notes what it uses now. Returns false if it must end, and start again later.
        bool use(std::uint64_t bytes);
        /// Blocks until there is room for twice what it last used, or it is the oldest.
        void awaitRoom(const std::stop_token& stop);

    private:
        MemoryBudget& budget_;
        std::list<Use>::iterator own_;
    };

private:
    std::uint64_t total() const;

    std::uint64_t limit_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
    /// The oldest first.
    std::list<Use> uses_;
};

}  // namespace spinneret
