#include "core/runtime/service_manager.h"

#include <systemd/sd-daemon.h>

#include "core/runtime/environment.h"
#include "core/runtime/shared_library.h"

namespace spinneret {

ServiceManager::ServiceManager(EventLoop& loop) : timer_(loop, [this] { feedWatchdog(); }) {
    if (environmentVariable("NOTIFY_SOCKET").empty()) {
        return;
    }
    const SharedLibrary library("libsystemd.so.0", "libsystemd0");
    notify_ = SPINNERET_FIND(library, sd_notify);
    if (std::uint64_t microseconds = 0;
        SPINNERET_FIND(library, sd_watchdog_enabled)(0, &microseconds) > 0) {
        feedEvery_ = std::chrono::microseconds(microseconds / 3);
    }
}

void ServiceManager::tellReady() {
    if (notify_ != nullptr) {
        notify_(0, "READY=1");
        feedWatchdog();
    }
}

void ServiceManager::tellStopping() const {
    if (notify_ != nullptr) {
        notify_(0, "STOPPING=1");
    }
}

void ServiceManager::feedWatchdog() {
    if (feedEvery_.count() > 0) {
        notify_(0, "WATCHDOG=1");
        timer_.fireBy(Clock::now() + feedEvery_);
    }
}

}  // namespace spinneret
