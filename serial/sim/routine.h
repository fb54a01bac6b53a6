#pragma once

#include <coroutine>
#include <memory>
#include <utility>

#include "core/runtime/clock.h"

namespace spinneret::serial::sim {

/// What blocks the firmware's main loop, and what can end that before its time.
struct Wait {
    enum class Kind {
        Working,
        /// It reports temperatures itself, in place of M155.
        Heating,
        /// It says `busy: paused for user`.
        ForUser,
        /// It sends no reports and no `busy`, and looks at no timer.
        Silent,
    };

    Time until = kNever;
    Kind kind = Kind::Working;
    bool endsByKnob = false;
    bool endsByM108 = false;
    bool endsByM876 = false;
    /// It counts as activity for as long as it lasts.
    bool restartsTimers = false;
};

enum class WaitEnd { TimeUp, Knob, M108, FirstButton, SecondButton };

/// Something that the firmware does in steps, as a coroutine. It yields a Wait, and gets back what
/// ended it. It can also yield another Routine, which is then run to its end.
class Routine {
public:
    struct promise_type {
        struct Awaiter : std::suspend_always {
            const WaitEnd* end;

            WaitEnd await_resume() const noexcept {
                return *end;
            }
        };

        Routine get_return_object() {
            return Routine(Handle::from_promise(*this));
        }

        std::suspend_always initial_suspend() noexcept {
            return {};
        }

        std::suspend_always final_suspend() noexcept {
            return {};
        }

        Awaiter yield_value(const Wait& next) {
            wait = next;
            return {{}, &end};
        }

        std::suspend_always yield_value(Routine&& routine) {
            inner = std::make_unique<Routine>(std::move(routine));
            return {};
        }

        void return_void() {}

        void unhandled_exception() {
            throw;
        }

        Wait wait;
        WaitEnd end = WaitEnd::TimeUp;
        std::unique_ptr<Routine> inner;
    };

    Routine(Routine&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}

    Routine& operator=(Routine&& other) noexcept {
        std::swap(handle_, other.handle_);
        return *this;
    }

    ~Routine() {
        if (handle_) {
            handle_.destroy();
        }
    }

    /// Runs up to the next wait, and returns it. Null means that it has finished.
    const Wait* resume(WaitEnd end) {
        promise_type& promise = handle_.promise();
        do {
            if (const Wait* wait = promise.inner ? promise.inner->resume(end) : nullptr) {
                return wait;
            }
            promise.inner.reset();
            promise.end = end;
            handle_.resume();
        } while (promise.inner);
        return handle_.done() ? nullptr : &promise.wait;
    }

private:
    using Handle = std::coroutine_handle<promise_type>;

    explicit Routine(Handle handle) : handle_(handle) {}

    Handle handle_;
};

}  // namespace spinneret::serial::sim
