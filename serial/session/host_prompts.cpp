#include "serial/session/host_prompts.h"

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

HostPrompts::Action HostPrompts::read(const Reply& reply, bool blocked) {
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
        state_.wait = Wait::None;
        state_.prompt.reset();
        working_ = false;
    }
    return Action::Nothing;
}

std::size_t HostPrompts::onwardChoice() const {
    const std::vector<std::string>& choices = state_.prompt->choices;
    const auto named = std::ranges::find(choices, "Continue");
    return named == choices.end() ? 0 : static_cast<std::size_t>(named - choices.begin());
}

void HostPrompts::setReason(std::string_view text) {
    state_.reason = shown(text);
}

void HostPrompts::goOn(bool blocked) {
    state_.wait = blocked && firmwareWaits() ? Wait::Blocked : Wait::None;
    if (!firmwareWaits()) {
        state_.prompt.reset();
        state_.reason.clear();
        working_ = false;
    }
}

HostPrompts::Action HostPrompts::readAction(std::string_view verb, std::string_view argument) {
    if (verb == "pause" || verb == "paused") {
        state_.reason = explainPause(argument);
        return verb == "pause" ? Action::Pause : Action::Paused;
    }
    if (verb == "resume" || verb == "resumed") {
        return verb == "resume" ? Action::Resume : Action::Resumed;
    }
    if (verb == "cancel") {
        return Action::Cancel;
    }
    if (verb == "prompt_begin") {
        draft_ = {shown(argument), {}};
    } else if ((verb == "prompt_button" || verb == "prompt_choice") &&
               draft_.choices.size() < kMostChoices) {
        draft_.choices.push_back(shown(argument));
    } else if (verb == "prompt_show" && asksSomething(draft_)) {
        state_.prompt = draft_;
    } else if (verb == "prompt_end") {
        state_.prompt.reset();
    }
    return Action::Nothing;
}

}  // namespace spinneret::serial
