#pragma once

#include <doctest/doctest.h>

#include "core/runtime/event_loop.h"
#include "core/runtime/task.h"

namespace spinneret::testing {

/// Runs `loop` until `isReached`, and fails the test if that takes too long.
inline void runUntil(EventLoop& loop, const std::function<bool()>& isReached) {
    const Time deadline = Clock::now() + std::chrono::seconds(30);
    Timer slice(loop, [&] { loop.stop(); });
    while (!isReached()) {
        REQUIRE(Clock::now() < deadline);
        slice.fireBy(Clock::now() + std::chrono::milliseconds(1));
        loop.run();
    }
}

template <typename T>
T resultOf(EventLoop& loop, const Task<T>& task) {
    runUntil(loop, [&] { return task.await_ready(); });
    return task.await_resume();
}

}  // namespace spinneret::testing
