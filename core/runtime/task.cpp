#include "core/runtime/task.h"

#include "core/runtime/log.h"

namespace spinneret::detail {

TaskState::~TaskState() {
    if (!failure || wasAwaited || !isDone) {
        return;
    }
    try {
        std::rethrow_exception(failure);
    } catch (const std::exception& error) {
        log::error(error.what());
    }
}

Completion::~Completion() {
    for (const std::coroutine_handle<> waiter : std::exchange(state_->waiters, {})) {
        waiter.destroy();
    }
}

void Completion::finish() const {
    state_->isDone = true;
    for (const std::coroutine_handle<> waiter : std::exchange(state_->waiters, {})) {
        waiter.resume();
    }
}

}  // namespace spinneret::detail
