#include "core/runtime/executor.h"

#include <sys/resource.h>

namespace spinneret {
namespace {

struct Allowance {
    int niceness;
    std::size_t places;
};

/// By WorkPriority. With two places, one huge job does not hold up the small ones.
constexpr auto kAllowances =
    std::to_array<Allowance>({{0, 2}, {5, 2}, {15, 1}, {19, 2}, {19, 2}, {19, 2}});

}  // namespace

Executor::~Executor() {
    shutDown();
}

void Executor::shutDown() {
    self_.reset();
    for (Queue& queue : queues_) {
        for (Item& item : queue.running) {
            item.stop.request_stop();
        }
    }
    for (Queue& queue : queues_) {
        for (Item& item : queue.running) {
            if (item.thread.joinable()) {
                item.thread.join();
            }
        }
    }
    for (Queue& queue : queues_) {
        queue = {};
    }
}

void Executor::enqueue(WorkPriority priority, Item item) {
    queueOf(priority).waiting.push_back(std::move(item));
    startNext(priority);
}

void Executor::startNext(WorkPriority priority) {
    Queue& queue = queueOf(priority);
    const Allowance allowance = kAllowances.at(static_cast<std::size_t>(priority));
    if (!self_ || queue.waiting.empty() || queue.running.size() == allowance.places) {
        return;
    }
    const auto item = queue.running.insert(queue.running.end(), std::move(queue.waiting.front()));
    queue.waiting.pop_front();
    const auto report = [self = std::weak_ptr(self_), priority, item] {
        if (const auto executor = self.lock()) {
            (*executor)->finish(priority, item);
        }
    };
    const auto work = [this, priority, allowance, item, report] {
        // On Linux this is the calling thread's own, and it could not be lowered again.
        ::setpriority(PRIO_PROCESS, 0, ::getpriority(PRIO_PROCESS, 0) + allowance.niceness);
        try {
            item->work({item->stop.get_token(), &memory_, priority});
        } catch (...) {
            item->completion->noteFailure(std::current_exception());
        }
        loop_.post(report);
    };
    try {
        item->thread = std::thread(work);
    } catch (const std::system_error&) {
        item->completion->noteFailure(std::current_exception());
        loop_.post(report);
    }
}

void Executor::finish(WorkPriority priority, std::list<Item>::iterator item) {
    if (item->thread.joinable()) {
        item->thread.join();
    }
    const std::shared_ptr<detail::Completion> completion = item->completion;
    queueOf(priority).running.erase(item);
    startNext(priority);
    completion->finish();
}

Executor::Queue& Executor::queueOf(WorkPriority priority) {
    return queues_.at(static_cast<std::size_t>(priority));
}

}  // namespace spinneret
