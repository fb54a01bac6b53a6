#include "core/runtime/executor.h"

#include <latch>

#include "core/base/error.h"
#include "tests/support/checks.h"
#include "tests/support/run_until.h"

using namespace spinneret;

namespace {

Task<int> doubled(Task<int> given, std::shared_ptr<int> held) {
    const int value = co_await given;
    co_return 2 * value + *held;
}

}  // namespace

TEST_CASE("a coroutine goes on when its promise is kept, and is freed when that is given up") {
    const auto held = std::make_shared<int>(0);
    const Promise<int> kept;
    const Task<int> result = doubled(kept.task(), held);
    CHECK(!result.await_ready());
    kept.resolve(21);
    CHECK(result.await_resume() == 42);

    {
        const Promise<int> givenUp;
        doubled(givenUp.task(), held);
        CHECK(held.use_count() == 2);
    }
    CHECK(held.use_count() == 1);
}

TEST_CASE("what work throws reaches whoever awaits it") {
    EventLoop loop;
    Executor executor(loop, 0);
    const Task<int> failing =
        executor.run(WorkPriority::Job, []() -> int { throw InputError("No."); });
    CHECK_THROWS_AS(testing::resultOf(loop, doubled(failing, std::make_shared<int>())), InputError);
}

TEST_CASE("long jobs keep only other jobs waiting") {
    EventLoop loop;
    std::latch released(1);
    Executor executor(loop, 0);
    executor.run(WorkPriority::Job, [&] { released.wait(); });
    executor.run(WorkPriority::Job, [&] { released.wait(); });
    const Task<int> third = executor.run(WorkPriority::Job, [] { return 3; });
    CHECK(testing::resultOf(loop, executor.run(WorkPriority::Request, [] { return 1; })) == 1);
    CHECK(!third.await_ready());
    released.count_down();
    CHECK(testing::resultOf(loop, third) == 3);
}

TEST_CASE("over the memory budget the youngest gives way, and never the oldest or a request") {
    MemoryBudget budget(100);
    MemoryBudget::Share oldest(budget, true);
    MemoryBudget::Share younger(budget, true);
    MemoryBudget::Share request(budget, false);
    CHECK(oldest.use(60));
    CHECK(younger.use(40));
    CHECK(request.use(10));
    CHECK(oldest.use(200));
    CHECK(!younger.use(40));
}
