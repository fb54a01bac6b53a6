#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "serial/protocol/reply.h"
#include "serial/session/events.h"

namespace spinneret::serial {

/// Follows what the firmware says about a person: its host actions, prompts and waits.
class HostPrompts {
public:
    /// A host action that is about the print.
    enum class Action { Nothing, Pause, Paused, Resume, Resumed, Cancel };

    /// The numbers are stored.
    enum class Wait : std::uint8_t {
        None = 0,
        /// It is busy waiting, which ends with its next `ok`.
        Blocked = 1,
        /// It has said that it paused, and may go on answering commands.
        Announced = 2,
    };

    /// The firmware says each of these once, so they must outlive the process.
    struct State {
        Wait wait = Wait::None;
        std::optional<Question> prompt;
        /// Why everything stands still.
        std::string reason;
    };

    HostPrompts() = default;
    explicit HostPrompts(State state) : state_(std::move(state)) {}

    const State& state() const {
        return state_;
    }

    /// `blocked` says that the command in flight is one that waits, or has taken long.
    Action read(const Reply& reply, bool blocked);

    /// The firmware has stopped by itself, so no job line may go and silence is no fault.
    bool firmwareWaits() const {
        return state_.wait != Wait::None;
    }

    /// For a wait that read() cannot tell.
    void setWait(Wait wait) {
        state_.wait = wait;
    }

    /// Within its wait it is loading or heating, and needs nobody just now.
    bool isWorking() const {
        return working_;
    }

    /// Says why everything stands still, until goOn().
    void setReason(std::string_view text);

    /// A person has said to go on. The firmware's wait is over with its next `ok`, or at once if
    /// it is not `blocked`.
    void goOn(bool blocked);

    /// The firmware's open prompt, which M876 answers.
    const std::optional<Question>& prompt() const {
        return state_.prompt;
    }

    /// The button of that prompt that leads on.
    std::size_t onwardChoice() const;

    void closePrompt() {
        state_.prompt.reset();
    }

private:
    Action readAction(std::string_view verb, std::string_view argument);

    State state_;
    Question draft_;
    bool working_ = false;
};

}  // namespace spinneret::serial
