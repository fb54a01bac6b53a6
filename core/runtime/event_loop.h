#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

#include "core/runtime/clock.h"
#include "core/runtime/file_descriptor.h"

namespace boost::asio {
class io_context;
}

/// The little of Asio that most of the program needs. Asio's headers are slow to compile, so only
/// this file's source and the HTTP code include them.
namespace spinneret {

class EventLoop {
public:
    EventLoop();
    ~EventLoop();

    /// Runs handlers on the calling thread until stop(). If one throws, so does this.
    void run();

    // These two may be called from any thread.
    void stop();
    void post(std::function<void()> handler);

    /// Calls `handler` on the loop each time one of the signals arrives.
    void onSignals(std::initializer_list<int> signals, std::function<void(int)> handler);

    boost::asio::io_context& context();

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Calls back on the loop's thread, and never after it is destroyed.
class Timer {
public:
    Timer(EventLoop& loop, std::function<void()> onExpiry);
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer();

    /// Rings at `time`, unless it is already set to ring sooner. A deadline that keeps moving away
    /// thus costs one early ring, not a system call for each move.
    void fireBy(Time time);

private:
    struct State;
    std::shared_ptr<State> state_;
};

/// A port, pty or socket that is read all the time. It calls back on the loop's thread, never from
/// inside write() and never after it is destroyed, which its callbacks may do.
class Stream {
public:
    Stream(EventLoop& loop, FileDescriptor descriptor,
           std::function<void(std::string_view)> onBytes,
           std::function<void(const std::string& cause)> onClosed);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// Never blocks: what does not fit now is written later.
    void write(std::string_view bytes);

    /// Never blocks: what does not fit now is lost.
    void writeOrDrop(std::string_view bytes);

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace spinneret
