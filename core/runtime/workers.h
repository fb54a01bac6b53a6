#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "core/runtime/event_loop.h"

namespace spinneret {

/// As a niceness.
inline constexpr int kLowestPriority = 19;

/// The result of work done elsewhere. get() returns it, or throws what the work threw.
template <typename T>
using Outcome = std::shared_future<T>;

/// Threads for work that would hold up the event loop.
class Workers {
public:
    /// A `niceness` above 0 makes the threads yield to everything else.
    Workers(EventLoop& loop, unsigned count, int niceness);

    /// Runs `work` on a worker, then `then` on the loop. Work that has not begun when the workers
    /// are destroyed is dropped.
    template <typename T>
    void run(std::function<T()> work, std::function<void(Outcome<T>)> then) {
        auto task = std::make_shared<std::packaged_task<T()>>(std::move(work));
        enqueue([this, task, then = std::move(then)]() mutable {
            (*task)();
            // Moved, so that what `then` holds is never destroyed on a worker.
            loop_.post(
                [then = std::move(then), outcome = task->get_future().share()] { then(outcome); });
        });
    }

private:
    void enqueue(std::function<void()> task);
    void work(const std::stop_token& stop, int niceness);

    EventLoop& loop_;
    std::mutex mutex_;
    std::condition_variable_any wake_;
    std::deque<std::function<void()>> tasks_;
    std::vector<std::jthread> threads_;
};

}  // namespace spinneret
