#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "serial/driver/events.h"
#include "serial/protocol/reply.h"

namespace spinneret::serial {

/// Follows what the firmware wants from a person: its host actions, prompts and waits.
class Dialogue {
public:
    /// What the firmware asks the host to do.
    enum class Request { Nothing, Pause, Resume, Cancel };

    /// `endedWait` says that the reply is the `ok` of a command that blocked.
    Request read(const Reply& reply, bool endedWait);

    /// The firmware has stopped by itself, so no job line may go and silence is no fault.
    bool firmwareWaits() const {
        return wait_ != Wait::None;
    }

    /// It has said that it paused, and need not say more until it goes on.
    bool waitsInSilence() const {
        return wait_ == Wait::Announced;
    }

    /// Asks a person something on the host's own behalf, until goOn().
    void ask(std::string_view text);

    /// A person has said to go on. The firmware's wait is over with its next `ok`, or at once if
    /// it is not `blocked`.
    void goOn(bool blocked);

    /// The firmware's open prompt, which M876 answers.
    const std::optional<Question>& prompt() const {
        return prompt_;
    }

    void closePrompt() {
        prompt_.reset();
    }

    /// What to show: that prompt, or else why everything stands still.
    std::optional<Question> question() const;

private:
    enum class Wait {
        None,
        /// It says that it is busy waiting, which ends with its next `ok`.
        Blocked,
        /// It has said that it paused, and may go on answering commands.
        Announced,
    };

    Request readAction(std::string_view verb, std::string_view argument);

    Wait wait_ = Wait::None;
    Question draft_;
    std::optional<Question> prompt_;
    std::string reason_;
};

}  // namespace spinneret::serial
