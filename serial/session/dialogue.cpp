#include "serial/session/dialogue.h"

#include <algorithm>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

constexpr std::size_t kMostChoices = 10;
constexpr std::size_t kLongestText = 200;

std::string shown(std::string_view text) {
    return text::printable(text::trim(text.substr(0, kLongestText)));
}

/// Marlin also shows mere notices as prompts, with the one button Dismiss.
bool asksSomething(const Question& prompt) {
    return !prompt.choices.empty() && prompt.choices != std::vector<std::string>{"Dismiss"};
}

std::string explainPause(std::string_view cause) {
    return text::contains(cause, "filament") ? "The filament has run out."
                                             : "The printer has paused.";
}

}  // namespace

Dialogue::Request Dialogue::read(const Reply& reply, bool blocked) {
    if (reply.kind == ReplyKind::Action) {
        std::string_view argument = reply.text;
        const std::string_view verb = text::takeUntil(argument, ' ');
        return readAction(verb, argument);
    }
    if (reply.kind == ReplyKind::BusyForUser) {
        state_.wait = Wait::Blocked;
        working_ = false;
    } else if (reply.kind == ReplyKind::Busy) {
        working_ = firmwareWaits();
    } else if (reply.kind == ReplyKind::Ok && firmwareWaits() &&
               (state_.wait == Wait::Blocked || blocked)) {
        goOn(false);
    }
    return Request::Nothing;
}

std::size_t Dialogue::onwardChoice() const {
    const std::vector<std::string>& choices = state_.prompt->choices;
    const auto named = std::ranges::find(choices, "Continue");
    return named == choices.end() ? 0 : static_cast<std::size_t>(named - choices.begin());
}

void Dialogue::ask(std::string_view text) {
    state_.reason = shown(text);
}

void Dialogue::goOn(bool blocked) {
    state_.wait = blocked && firmwareWaits() ? Wait::Blocked : Wait::None;
    if (!firmwareWaits()) {
        state_.prompt.reset();
        state_.reason.clear();
        working_ = false;
    }
}

std::optional<Question> Dialogue::question() const {
    if (state_.prompt || working_ || (state_.reason.empty() && !firmwareWaits())) {
        return state_.prompt;
    }
    return Question{state_.reason.empty() ? "The printer is waiting for you." : state_.reason,
                    {"Continue"}};
}

Dialogue::Request Dialogue::readAction(std::string_view verb, std::string_view argument) {
    if (verb == "pause") {
        state_.reason = explainPause(argument);
        return Request::Pause;
    }
    if (verb == "resume" || verb == "resumed") {
        goOn(false);
        return Request::Resume;
    }
    if (verb == "cancel") {
        return Request::Cancel;
    }
    if (verb == "paused") {
        state_.reason = explainPause(argument);
        state_.wait = Wait::Announced;
    } else if (verb == "prompt_begin") {
        draft_ = {shown(argument), {}};
    } else if ((verb == "prompt_button" || verb == "prompt_choice") &&
               draft_.choices.size() < kMostChoices) {
        draft_.choices.push_back(shown(argument));
    } else if (verb == "prompt_show" && asksSomething(draft_)) {
        state_.prompt = draft_;
    } else if (verb == "prompt_end") {
        state_.prompt.reset();
    }
    return Request::Nothing;
}

}  // namespace spinneret::serial
