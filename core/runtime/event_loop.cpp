#include "core/runtime/event_loop.h"

#include <array>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

namespace spinneret {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

struct EventLoop::State {
    asio::io_context context{1};
    asio::signal_set signals{context};
    std::function<void(int)> onSignal;

    void awaitSignal() {
        signals.async_wait([this](const ErrorCode& error, int signal) {
            if (!error) {
                awaitSignal();
                onSignal(signal);
            }
        });
    }
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}

EventLoop::~EventLoop() = default;

void EventLoop::run() {
    auto keepRunning = asio::make_work_guard(state_->context);
    state_->context.run();
    // Letting go of the last work stops the context, so that comes before the restart.
    keepRunning.reset();
    state_->context.restart();
}

void EventLoop::stop() {
    state_->context.stop();
}

void EventLoop::post(std::function<void()> handler) {
    asio::post(state_->context, std::move(handler));
}

void EventLoop::onSignals(std::initializer_list<int> signals, std::function<void(int)> handler) {
    for (const int signal : signals) {
        state_->signals.add(signal);
    }
    state_->onSignal = std::move(handler);
    state_->awaitSignal();
}

asio::io_context& EventLoop::context() {
    return state_->context;
}

struct Timer::State {
    asio::steady_timer timer;
    std::function<void()> onExpiry;
    Time due = kNever;
    bool abandoned = false;
};

Timer::Timer(EventLoop& loop, std::function<void()> onExpiry)
    : state_(
          std::make_shared<State>(State{asio::steady_timer(loop.context()), std::move(onExpiry)})) {
}

Timer::~Timer() {
    state_->abandoned = true;
}

void Timer::fireBy(Time time) {
    if (time >= state_->due) {
        return;
    }
    state_->due = time;
    state_->timer.expires_at(time);
    state_->timer.async_wait([weak = std::weak_ptr(state_)](const ErrorCode& error) {
        const auto state = weak.lock();
        if (!error && state && !state->abandoned) {
            state->due = kNever;
            state->onExpiry();
        }
    });
}

struct Stream::State : std::enable_shared_from_this<State> {
    /// A port that takes nothing for this long is dead, and its owner's timeouts will say so.
    static constexpr std::size_t kLargestBacklog = 65'536;

    explicit State(asio::io_context& context) : descriptor(context) {}

    void read() {
        descriptor.async_read_some(asio::buffer(buffer),
                                   [self = shared_from_this()](ErrorCode error, std::size_t count) {
                                       if (!self->descriptor.is_open()) {
                                           return;
                                       }
                                       if (error) {
                                           self->onClosed(error.message());
                                           return;
                                       }
                                       self->onBytes({self->buffer.data(), count});
                                       if (self->descriptor.is_open()) {
                                           self->read();
                                       }
                                   });
    }

    /// A write that fails for good counts as done: reading reports the cause.
    std::size_t writeSome(std::string_view bytes) {
        ErrorCode error;
        const std::size_t count = descriptor.write_some(asio::buffer(bytes), error);
        return error && error != asio::error::would_block ? bytes.size() : count;
    }

    void writeBacklog() {
        descriptor.async_wait(asio::posix::descriptor_base::wait_write,
                              [self = shared_from_this()](ErrorCode error) {
                                  if (error || !self->descriptor.is_open()) {
                                      return;
                                  }
                                  self->backlog.erase(0, self->writeSome(self->backlog));
                                  if (!self->backlog.empty()) {
                                      self->writeBacklog();
                                  }
                              });
    }

    asio::posix::stream_descriptor descriptor;
    std::function<void(std::string_view)> onBytes;
    std::function<void(const std::string&)> onClosed;
    std::array<char, 1024> buffer{};
    std::string backlog;
};

Stream::Stream(EventLoop& loop, FileDescriptor descriptor,
               std::function<void(std::string_view)> onBytes,
               std::function<void(const std::string&)> onClosed)
    : state_(std::make_shared<State>(loop.context())) {
    state_->descriptor.assign(descriptor.release());
    state_->descriptor.non_blocking(true);
    state_->onBytes = std::move(onBytes);
    state_->onClosed = std::move(onClosed);
    state_->read();
}

Stream::~Stream() {
    ErrorCode ignored;
    state_->descriptor.close(ignored);
}

void Stream::write(std::string_view bytes) {
    if (!state_->backlog.empty()) {
        if (state_->backlog.size() < State::kLargestBacklog) {
            state_->backlog += bytes;
        }
        return;
    }
    bytes.remove_prefix(state_->writeSome(bytes));
    if (!bytes.empty()) {
        state_->backlog = bytes;
        state_->writeBacklog();
    }
}

void Stream::writeOrDrop(std::string_view bytes) {
    state_->writeSome(bytes);
}

}  // namespace spinneret
