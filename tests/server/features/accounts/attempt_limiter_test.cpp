#include "server/features/accounts/attempt_limiter.h"

#include <doctest/doctest.h>

using namespace spinneret;
using namespace std::chrono_literals;

TEST_CASE("each address gets ten wrong passwords a minute") {
    accounts::AttemptLimiter limiter;
    const Time start{1h};
    for (int attempt = 0; attempt < 10; ++attempt) {
        CHECK(limiter.begin("a", start));
    }
    CHECK(!limiter.begin("a", start + 59s));
    CHECK(limiter.begin("b", start + 59s));
    limiter.forgive("a");
    CHECK(limiter.begin("a", start + 59s));
    CHECK(!limiter.begin("a", start + 59s));
    CHECK(limiter.begin("a", start + 60s));
}
