#pragma once

#include "core/runtime/event_loop.h"

namespace spinneret {

/// Tells systemd how the daemon is doing. Without systemd it does nothing.
class ServiceManager {
public:
    explicit ServiceManager(EventLoop& loop);

    /// From now on, it also feeds the watchdog for as long as the loop turns.
    void tellReady();
    void tellStopping() const;

private:
    void feedWatchdog();

    int (*notify_)(int, const char*) = nullptr;
    std::chrono::microseconds feedEvery_{0};
    Timer timer_;
};

}  // namespace spinneret
