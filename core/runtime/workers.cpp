#include "core/runtime/workers.h"

#include <sys/resource.h>

namespace spinneret {

Workers::Workers(EventLoop& loop, unsigned count, int niceness) : loop_(loop) {
    for (unsigned index = 0; index < count; ++index) {
        threads_.emplace_back(
            [this, niceness](const std::stop_token& stop) { work(stop, niceness); });
    }
}

void Workers::enqueue(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    wake_.notify_one();
}

void Workers::work(const std::stop_token& stop, int niceness) {
    // On Linux this is the calling thread's own.
    ::setpriority(PRIO_PROCESS, 0, ::getpriority(PRIO_PROCESS, 0) + niceness);
    while (true) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, stop, [this] { return !tasks_.empty(); });
        if (stop.stop_requested()) {
            return;
        }
        const std::function<void()> task = std::move(tasks_.front());
        tasks_.pop_front();
        lock.unlock();
        task();
    }
}

}  // namespace spinneret
