// A person pauses, resumes or answers, or the host breaks a wait.
#include <algorithm>
#include <utility>

#include "serial/protocol/timing.h"
#include "serial/session/prompts.h"

namespace spinneret::serial {
namespace {

constexpr Duration kLongestBreaking = std::chrono::seconds(10);

}  // namespace

void Prompts::pause() {
    if (!sequencer_.isSuspended()) {
        sequencer_.pause(!hostPrompts_.firmwareWaits());
    } else if (std::exchange(state_.resuming, false)) {
        state_.pausesAgain = true;
    }
}

void Prompts::pauseFor(std::string_view reason, Sequencer::Nozzle nozzle) {
    hostPrompts_.setReason(reason);
    if (!sequencer_.isSuspended()) {
        sequencer_.pauseAtOnce(!hostPrompts_.firmwareWaits(), nozzle);
    }
}

void Prompts::resume(Time now) {
    if (needsKnob()) {
        return;
    }
    state_.pausesAgain = false;
    if (sequencer_.isSuspended()) {
        if (!std::exchange(state_.resuming, true)) {
            sequencer_.askToResume(heat_.temperatures());
        }
        return;
    }
    if (hostPrompts_.prompt() && hostPrompts_.firmwareWaits()) {
        answer(hostPrompts_.onwardChoice(), now);
    } else if (hostPrompts_.firmwareWaits()) {
        releaseWait(now);
    }
    if (hostPrompts_.firmwareWaits() && !isBlocked()) {
        // It has only announced a pause, and may have turned its nozzle off for it.
        sequencer_.pause(false);
    }
    hostPrompts_.goOn(!link_.channel().ready());
    if (firmware_.ownPause() == OwnPause::Pause && isPaused() && !hostPrompts_.firmwareWaits()) {
        // Buddy can fail to announce a pause of its own, and would keep its nozzle off.
        sequencer_.enqueue({kResumeFromPark});
    }
    sequencer_.resume(heat_.temperatures());
}

void Prompts::answer(std::size_t choice, Time now) {
    if (!hostPrompts_.prompt() || needsKnob()) {
        resume(now);
        return;
    }
    hostPrompts_.closePrompt();
    if (firmware_.traits().emergencyParser) {
        sendOutOfBand(answerCommand(choice));
    } else if (isBlocked()) {
        // M876 would only queue behind the command that waits for it.
        releaseWait(now);
    } else {
        sequencer_.enqueue({answerCommand(choice)});
    }
}

void Prompts::releaseWait(Time now) {
    // While it reheats for the last M108, another would have it go on cold.
    if (hostPrompts_.isWorking() || now - lastRelease_ < kPatience) {
        return;
    }
    lastRelease_ = now;
    sendOutOfBand(firmware_.profile().breakWait);
    state_.silent = false;
    // With a nozzle that has cooled, the first M108 only starts its heating.
    const bool cooled = !heat_.isNozzleHot() && heat_.isNozzleOn(sequencer_.machine());
    releasedAt_ = cooled && !std::exchange(reheated_, true) ? kNever : now;
}

void Prompts::sendOutOfBand(std::string_view command) {
    if (!command.empty()) {
        link_.channel().sendOutOfBand(command, firmware_.traits().emergencyParser);
    }
}

void Prompts::breakWait(Time now) {
    // That would only heat the nozzle again and purge, with nobody there.
    if (firmware_.profile().changeEndsAtKnob && !waitsInStop() &&
        hostPrompts_.state().wait == HostPrompts::Wait::Blocked) {
        state_.breakFailed = true;
        return;
    }
    const bool blocked =
        streamer_.inFlight().blocker != Blocker::Nothing || hostPrompts_.firmwareWaits();
    breakAt_ = blocked ? now : kNever;
    releasedAt_ = blocked ? std::min(releasedAt_, now) : kNever;
    state_.silent = false;
}

bool Prompts::canReplaceStop(Time now) const {
    return waitsInStop() && !firmware_.profile().breakWait.empty() &&
           (replacedAt_ == kNever || now - replacedAt_ < kLongestBreaking);
}

void Prompts::replaceStop(Time now) {
    if (replacedAt_ != kNever) {
        return;
    }
    replacedAt_ = now;
    const std::string asked = question().value_or(Question{}).text;
    breakWait(now);
    hostPrompts_ = {};
    pauseFor(asked);
}

void Prompts::giveUp() {
    hostPrompts_.goOn(!link_.channel().ready());
    link_.channel().endPause();
    state_ = {.sent = state_.sent, .saysBusy = state_.saysBusy, .breakFailed = state_.breakFailed};
}

}  // namespace spinneret::serial
