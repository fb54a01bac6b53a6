#pragma once

#include <memory>

#include "serial/io/event_loop.h"
#include "serial/sim/simulator.h"

namespace spinneret::serial::sim {

/// A Simulator in real time, behind a file descriptor. Use it only on its loop's thread.
class LiveSimulator {
public:
    LiveSimulator(EventLoop& loop, const Options& options);

    /// Talks through `cable` from now on. Without one, the printer goes on, unheard.
    void plugIn(FileDescriptor cable);
    void unplug();

    void pressReset();

    Simulator& simulator() {
        return simulator_;
    }

private:
    void advance();

    EventLoop& loop_;
    Simulator simulator_;
    Alarm alarm_;
    std::unique_ptr<Stream> stream_;
};

}  // namespace spinneret::serial::sim
