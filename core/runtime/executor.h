#pragma once

#include <array>
#include <deque>
#include <functional>
#include <list>
#include <thread>

#include "core/runtime/event_loop.h"
#include "core/runtime/memory_budget.h"
#include "core/runtime/task.h"

namespace spinneret {

/// The most urgent first. Each has places of its own, so that hours of work at one priority cannot
/// keep another from starting, and the kernel shares the processor out among them.
enum class WorkPriority {
    /// Short checks that an answer waits for: a password, an upload.
    Request,
    /// A person is at a control: a drag in the studio, a recovery.
    Interactive,
    /// G-code for a preview.
    Preview,
    /// G-code for the queue.
    Job,
    /// Reading a finished file: thumbnails, toolpaths, layers.
    Reading,
    /// Nobody waits: videos and resin jobs.
    Background,
};

/// What work is told on its thread.
struct WorkContext {
    std::stop_token stop;
    /// Null where nothing else is running, as on the command line.
    MemoryBudget* memory = nullptr;
    WorkPriority priority = WorkPriority::Request;
};

/// Runs all that would hold up the event loop. It has threads only while it has work. Use it only
/// on that loop.
class Executor {
public:
    Executor(EventLoop& loop, std::uint64_t memoryBytes) : loop_(loop), memory_(memoryBytes) {}
    Executor(const Executor&) = delete;
    Executor& operator=(const Executor&) = delete;
    ~Executor();

    /// `work` takes a WorkContext, or nothing. It is destroyed on the loop.
    template <typename Work>
    auto run(WorkPriority priority, Work work, std::stop_source stop = std::stop_source()) {
        if constexpr (std::is_invocable_v<Work>) {
            return run(
                priority, [work = std::move(work)](const WorkContext&) { return work(); },
                std::move(stop));
        } else {
            using Value = std::invoke_result_t<Work, const WorkContext&>;
            const Promise<Value> promise;
            auto call = [promise, work = std::move(work)](const WorkContext& context) {
                if constexpr (std::is_void_v<Value>) {
                    work(context);
                } else {
                    promise.note(work(context));
                }
            };
            enqueue(priority, {std::move(call), promise.completion(), std::move(stop)});
            return promise.task();
        }
    }

    /// Stops what runs, waits for it, and drops the rest. Nobody hears of any of them.
    void shutDown();

private:
    struct Item {
        std::function<void(const WorkContext&)> work;
        std::shared_ptr<detail::Completion> completion;
        std::stop_source stop;
        std::thread thread;
    };

    struct Queue {
        std::deque<Item> waiting;
        std::list<Item> running;
    };

    void enqueue(WorkPriority priority, Item item);
    void startNext(WorkPriority priority);
    void finish(WorkPriority priority, std::list<Item>::iterator item);
    Queue& queueOf(WorkPriority priority);

    EventLoop& loop_;
    MemoryBudget memory_;
    std::array<Queue, static_cast<std::size_t>(WorkPriority::Background) + 1> queues_;
    /// Gone once it has shut down, which news that is still on its way must know.
    std::shared_ptr<Executor*> self_ = std::make_shared<Executor*>(this);
};

}  // namespace spinneret
