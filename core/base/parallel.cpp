#include "core/base/parallel.h"

#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

namespace spinneret {

// oneTBB would be loaded into the daemon too, whose idle memory has no room for it.
void forEachInParallel(std::size_t count, const std::function<void(std::size_t)>& work) {
    constexpr std::size_t kMostThreads = 16;
    std::atomic<std::size_t> next = 0;
    std::vector<std::exception_ptr> failures(count);
    const auto takeWork = [&] {
        for (std::size_t index = next++; index < count; index = next++) {
            try {
                work(index);
            } catch (...) {
                failures[index] = std::current_exception();
                next = count;
            }
        }
    };
    const std::size_t threads =
        std::min({count, kMostThreads, std::size_t{std::thread::hardware_concurrency()}});
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < threads) {
        helpers.emplace_back(takeWork);
    }
    takeWork();
    helpers.clear();
    for (const std::exception_ptr& failure : failures) {
        if (failure) {
            std::rethrow_exception(failure);
        }
    }
}

}  // namespace spinneret
