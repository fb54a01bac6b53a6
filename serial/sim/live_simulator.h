#pragma once

#include <functional>
#include <memory>

#include "core/runtime/event_loop.h"
#include "serial/sim/simulator.h"

namespace spinneret::serial::sim {

/// A Simulator in real time, behind a file descriptor. Use it only on its loop's thread.
class LiveSimulator {
public:
    LiveSimulator(EventLoop& loop, const Options& options);

    /// Talks through `cable` from now on. Without one, the printer goes on, unheard.
    /// If `requiredBaud` is not 0, a pty that is set to another rate carries only noise.
    void plugIn(FileDescriptor cable, int requiredBaud = 0);
    void unplug();

    void pressReset();

    /// Does something to the printer, as a person or a sensor would.
    void act(const std::function<void(Marlin&, Time)>& action);

    /// Calls `handler` once the board has cut its own power, and its last bytes are out.
    void onPowerOff(std::function<void()> handler) {
        onPowerOff_ = std::move(handler);
    }

    Simulator& simulator() {
        return simulator_;
    }

private:
    void advance();
    std::string garbleIfMistuned(std::string_view bytes) const;

    EventLoop& loop_;
    Simulator simulator_;
    Timer timer_;
    Timer powerAlarm_;
    std::function<void()> onPowerOff_ = [] {
    };
    bool powered_ = true;
    std::unique_ptr<Stream> stream_;
    int descriptor_ = -1;
    int requiredBaud_ = 0;
};

}  // namespace spinneret::serial::sim
