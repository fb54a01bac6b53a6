#pragma once

#include <coroutine>
#include <exception>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

/// Results that come later, on one event loop. Asio has the like, but its headers would double the
/// time that each handler takes to compile.
///
/// g++ 12 destroys a lambda or a braced list twice if it is made in a statement that awaits. Give
/// it a name first. tests/lint checks this.
namespace spinneret {

template <typename T>
class Promise;

namespace detail {

struct TaskState {
    TaskState() = default;
    TaskState(const TaskState&) = delete;
    TaskState& operator=(const TaskState&) = delete;
    /// Logs a failure that nobody has awaited.
    ~TaskState();

    bool isDone = false;
    bool wasAwaited = false;
    std::exception_ptr failure;
    std::vector<std::coroutine_handle<>> waiters;
};

template <typename T>
struct ValueState : TaskState {
    using Value = std::conditional_t<std::is_void_v<T>, std::monostate, T>;
    std::optional<Value> value;
};

/// Ends a task. If it goes without having done so, the coroutines that wait are destroyed.
class Completion {
public:
    explicit Completion(std::shared_ptr<TaskState> state) : state_(std::move(state)) {}
    Completion(const Completion&) = delete;
    Completion& operator=(const Completion&) = delete;
    ~Completion();

    void noteFailure(std::exception_ptr failure) const {
        state_->failure = std::move(failure);
    }

    void finish() const;

private:
    std::shared_ptr<TaskState> state_;
};

template <typename T>
struct CoroutineReturn {
    void return_value(T value) {
        promise.note(std::move(value));
    }

    Promise<T> promise;
};

}  // namespace detail

/// What `co_await` turns into a T, or into the exception that took its place. A coroutine that
/// returns one starts at once, and goes on whether or not it is awaited. A value can be taken once.
template <typename T = void>
class Task {
public:
    using Value = typename detail::ValueState<T>::Value;
    struct promise_type;

    /// One that is done already.
    Task(Value value = {}) : state_(std::make_shared<detail::ValueState<T>>()) {
        state_->value = std::move(value);
        state_->isDone = true;
    }

    bool await_ready() const {
        return state_->isDone;
    }

    void await_suspend(std::coroutine_handle<> waiter) const {
        state_->waiters.push_back(waiter);
    }

    T await_resume() const {
        state_->wasAwaited = true;
        if (state_->failure) {
            std::rethrow_exception(state_->failure);
        }
        if constexpr (!std::is_void_v<T>) {
            return std::move(*state_->value);
        }
    }

private:
    friend class Promise<T>;
    struct Pending {};

    Task(Pending, std::shared_ptr<detail::ValueState<T>> state) : state_(std::move(state)) {}

    std::shared_ptr<detail::ValueState<T>> state_;
};

/// The other end of a Task, for code that is called back. Its copies are one promise.
template <typename T = void>
class Promise {
public:
    using Value = typename Task<T>::Value;

    Task<T> task() const {
        return {typename Task<T>::Pending{}, state_};
    }

    /// Those who wait go on before this returns.
    void resolve(Value value = {}) const {
        note(std::move(value));
        completion_->finish();
    }

    /// The first half of resolve(), which another thread may do.
    void note(Value value) const {
        state_->value = std::move(value);
    }

    const std::shared_ptr<detail::Completion>& completion() const {
        return completion_;
    }

private:
    std::shared_ptr<detail::ValueState<T>> state_ = std::make_shared<detail::ValueState<T>>();
    std::shared_ptr<detail::Completion> completion_ = std::make_shared<detail::Completion>(state_);
};

template <>
struct detail::CoroutineReturn<void> {
    void return_void() {}

    Promise<> promise;
};

template <typename T>
struct Task<T>::promise_type : detail::CoroutineReturn<T> {
    // An aggregate would be filled from the coroutine's arguments.
    promise_type() = default;

    Task get_return_object() {
        return this->promise.task();
    }

    std::suspend_never initial_suspend() {
        return {};
    }

    void unhandled_exception() {
        this->promise.completion()->noteFailure(std::current_exception());
    }

    std::suspend_never final_suspend() noexcept {
        this->promise.completion()->finish();
        return {};
    }
};

}  // namespace spinneret
