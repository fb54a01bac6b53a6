#include "serial/driver/dialogue.h"

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

constexpr std::size_t kMostChoices = 10;
constexpr std::size_t kLongestText = 200;

std::string shown(std::string_view text) {
    return text::printable(text::trim(text.substr(0, kLongestText)));
}

std::string explainPause(std::string_view cause) {
    return text::contains(cause, "filament") ? "The filament has run out."
                                             : "The printer has paused.";
}

}  // namespace

Dialogue::Request Dialogue::read(const Reply& reply, bool endedWait) {
    if (reply.kind == ReplyKind::Action) {
        std::string_view argument = reply.text;
        const std::string_view verb = text::takeUntil(argument, ' ');
        return readAction(verb, argument);
    }
    if (reply.kind == ReplyKind::BusyForUser) {
        wait_ = Wait::Blocked;
    } else if (reply.kind == ReplyKind::Ok && firmwareWaits() &&
               (wait_ == Wait::Blocked || endedWait)) {
        goOn(false);
    }
    return Request::Nothing;
}

void Dialogue::ask(std::string_view text) {
    reason_ = shown(text);
}

void Dialogue::goOn(bool blocked) {
    wait_ = blocked && firmwareWaits() ? Wait::Blocked : Wait::None;
    if (!firmwareWaits()) {
        prompt_.reset();
        reason_.clear();
    }
}

std::optional<Question> Dialogue::question() const {
    if (prompt_ || (reason_.empty() && !firmwareWaits())) {
        return prompt_;
    }
    return Question{reason_.empty() ? "The printer is waiting for you." : reason_, {"Continue"}};
}

Dialogue::Request Dialogue::readAction(std::string_view verb, std::string_view argument) {
    if (verb == "pause") {
        reason_ = explainPause(argument);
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
        reason_ = explainPause(argument);
        wait_ = Wait::Announced;
    } else if (verb == "prompt_begin") {
        draft_ = {shown(argument), {}};
    } else if ((verb == "prompt_button" || verb == "prompt_choice") &&
               draft_.choices.size() < kMostChoices) {
        draft_.choices.push_back(shown(argument));
    } else if (verb == "prompt_show" && !draft_.choices.empty()) {
        prompt_ = draft_;
    } else if (verb == "prompt_end") {
        prompt_.reset();
    }
    return Request::Nothing;
}

}  // namespace spinneret::serial
