#include "serial/session/prompts.h"

#include <algorithm>
#include <utility>

#include "serial/protocol/timing.h"
#include "serial/session/expansion.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;
using gcode::Pause;

constexpr Duration kBreakWaitInterval = 1s;
constexpr Duration kLongestBreaking = 10s;
/// After the first `busy` is due, and before the channel takes the `ok` for lost.
constexpr Duration kUnannouncedWait = 2500ms;
/// A move that is not taken for this long after all before it should have ended.
constexpr Duration kUnannouncedRunout = 30s;
/// Any other command, such as one that probes the bed.
constexpr Duration kLongestCommand = 10min;
/// A `busy` that comes sooner after M108 may have crossed it.
constexpr Duration kReleaseTime = 1500ms;

}  // namespace

void Prompts::restore(const State& state, HostPrompts::State hostPrompts) {
    state_ = state;
    hostPrompts_ = HostPrompts(std::move(hostPrompts));
}

void Prompts::forget() {
    restore({}, {});
    releasedAt_ = kNever;
    replacedAt_ = kNever;
    breakAt_ = kNever;
}

void Prompts::beginJob() {
    restore({.saysBusy = state_.saysBusy}, {});
}

void Prompts::noteSent(const Sequencer::Next& next, Time now) {
    if (next.blocker == Blocker::Person) {
        state_.sent = gcode::pauseIn(gcode::Command(next.command));
        state_.waited = false;
        state_.refused = false;
        pauseSentAt_ = now;
        quietSince_ = now;
    } else if (next.fromJob) {
        state_.sent = Pause::None;
    }
}

void Prompts::noteUnknown(const gcode::Command& command) {
    state_.refused = state_.refused || gcode::pauseIn(command) != Pause::None;
}

void Prompts::noteReady() {
    breakAt_ = kNever;
    replacedAt_ = kNever;
    // An `ok` can be a double, so a stop counts as over only on more evidence than that.
    const auto& job = sequencer_.job();
    const bool isStop = state_.sent == Pause::Stop || state_.sent == Pause::TimedStop;
    if (!job || (isStop && (state_.waited || job->pausedAt || job->suspension))) {
        state_.sent = Pause::None;
    }
}

bool Prompts::noteRejoining() {
    if (streamer_.inFlight().blocker == Blocker::Person && !state_.refused && !state_.saysBusy) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
        state_.silent = true;
    }
    return state_.silent && hostPrompts_.firmwareWaits();
}

bool Prompts::read(const Reply& reply, Time now) {
    const Streamer::InFlight& flight = streamer_.inFlight();
    const bool forPerson = flight.blocker == Blocker::Person;
    if (reply.kind == ReplyKind::Ok) {
        quietSince_ = now;
        if (forPerson) {
            // Marlin does not close the prompt of an M0 that ended at its display.
            hostPrompts_.closePrompt();
        }
    }
    if (reply.temperatures && reply.temperatures->waiting) {
        quietSince_ = now;
    }
    if (asksForFilament(reply) && !link_.channel().ready()) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
        state_.silent = !state_.saysBusy;
    }
    const bool slow = flight.sentAt >= link_.onlineSince() && now - flight.sentAt > kPatience;
    const bool wasWaiting = hostPrompts_.firmwareWaits();
    const HostPrompts::Action action =
        hostPrompts_.read(reply, !link_.channel().ready() && (forPerson || slow));
    // The reason for a pause of the host's outlasts a wait within it.
    const auto& job = sequencer_.job();
    if (wasWaiting && !hostPrompts_.firmwareWaits() &&
        !(job && (job->pausedAt || job->suspension))) {
        hostPrompts_.setReason("");
    }
    if (reply.kind == ReplyKind::Busy || reply.kind == ReplyKind::BusyForUser) {
        readBusy(reply, now);
    }
    if (action != HostPrompts::Action::Nothing) {
        takeAction(action, now);
    }
    if (hostPrompts_.firmwareWaits() || hostPrompts_.prompt()) {
        state_.waited = true;
    } else {
        state_.silent = false;
        state_.breakFailed = false;
        releasedAt_ = kNever;
        reheated_ = false;
        lastRelease_ = {};
    }
    return action == HostPrompts::Action::Cancel && sequencer_.job();
}

void Prompts::readBusy(const Reply& reply, Time now) {
    state_.saysBusy = true;
    lastBusy_ = now;
    state_.silent = false;
    if (reply.kind == ReplyKind::BusyForUser) {
        // A filament change ends in a menu that only the knob answers.
        const bool goesOn = releasedAt_ != kNever && now - releasedAt_ >= kReleaseTime;
        state_.breakFailed = state_.breakFailed || (goesOn && !waitsInStop());
        return;
    }
    const Streamer::InFlight& flight = streamer_.inFlight();
    const Time due = std::max({flight.sentAt + flight.lasts, quietSince_, link_.onlineSince(),
                               link_.channel().meter().plannedUntil()});
    if (!firmware_.profile().namesWaits && sequencer_.job() && !link_.channel().ready() &&
        flight.blocker != Blocker::Pin &&
        now - due >= (flight.quick ? kUnannouncedRunout : kLongestCommand)) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
    }
}

void Prompts::takeAction(HostPrompts::Action action, Time now) {
    using Action = HostPrompts::Action;
    if (!sequencer_.job()) {
        // It is about a print from the printer's own card, or about nothing.
        hostPrompts_.goOn(false);
        return;
    }
    const OwnPause own = firmware_.ownPause();
    // Whatever it calls itself, a firmware that announces M601 is resumed by M602.
    const bool answersPark = state_.sent == Pause::Park && !state_.refused;
    const bool parks = action == Action::Paused ? own == OwnPause::Paused || answersPark
                                                : own == OwnPause::Pause || answersPark;
    state_.waited = true;
    if ((action == Action::Paused || action == Action::Pause) && parks) {
        suspend();
    } else if (action == Action::Paused) {
        hostPrompts_.setWait(HostPrompts::Wait::Announced);
    } else if (action == Action::Pause && own == OwnPause::Paused && !isPaused() &&
               sequencer_.sendState().queue.empty() && !sequencer_.job()->allSent) {
        // Its menu offers to resume only from a pause of its own.
        sequencer_.pause(false);
        sequencer_.enqueue({kPauseAndPark});
    } else if (action == Action::Pause) {
        pause();
    } else if (action == Action::Resume || action == Action::Resumed) {
        takeResume(action == Action::Resume, now);
    }
}

/// The firmware `asks` the host to go on, or else says that it has gone on itself.
void Prompts::takeResume(bool asks, Time now) {
    if (sequencer_.isSuspended()) {
        // Buddy asks only once it is back at the print.
        if (asks && firmware_.ownPause() != OwnPause::Pause) {
            resume(now);
        } else {
            endSuspension();
        }
        return;
    }
    // A filament change within a pause of ours ends with `resumed`, and hands may be at the part.
    const JobPlace& job = *sequencer_.job();
    if (state_.pausesAgain || (!asks && job.pausedAt && job.parked)) {
        hostPrompts_.setWait(HostPrompts::Wait::None);
        return;
    }
    hostPrompts_.goOn(false);
    sequencer_.resume(heat_.temperatures());
}

void Prompts::adoptAnnouncedPause() {
    if (hostPrompts_.state().wait == HostPrompts::Wait::Announced &&
        firmware_.ownPause() == OwnPause::Paused) {
        hostPrompts_.setWait(HostPrompts::Wait::None);
        suspend();
    }
}

void Prompts::reach(const Step& checkpoint, Time now) {
    if (!sequencer_.job()) {
        return;
    }
    if (checkpoint.kind == Step::Kind::PauseAsked) {
        hostPrompts_.setReason(checkpoint.command.empty() ? "The job has paused itself."
                                                          : checkpoint.command);
        // Parking would run the resume script, which may be where this pause stands.
        sequencer_.pauseAtOnce(checkpoint.fromJob || sequencer_.sendState().queue.empty());
    } else if (checkpoint.kind == Step::Kind::PausePassed) {
        judgePause(checkpoint, now);
    } else if (checkpoint.kind == Step::Kind::ResumeSent) {
        judgeResume();
    } else if (checkpoint.kind == Step::Kind::Resumed) {
        link_.channel().endPause();
        state_.pausesAgain = false;
        if (!sequencer_.job()->pausedAt) {
            sequencer_.reheatFirst(heat_.temperatures());
        }
    }
}

/// Many builds lack a pause, and some answer it with a bare `ok`.
void Prompts::judgePause(const Step& checkpoint, Time now) {
    const gcode::Command command(checkpoint.command);
    const Pause pause = gcode::pauseIn(command);
    state_.sent = Pause::None;
    if (state_.waited && !state_.refused) {
        return;
    }
    if (pause == Pause::TimedStop) {
        const double left = gcode::waitSeconds(command) - toSeconds(now - pauseSentAt_);
        if (state_.refused || (!firmware_.traits().reportsUnknown && left > 0)) {
            sequencer_.sendFirst(
                Step{Step::Kind::Dwell, "", state_.refused ? gcode::waitSeconds(command) : left});
        }
    } else if (pause == Pause::Park && firmware_.ownPause() == OwnPause::Paused &&
               !state_.refused) {
        // Its announcement has been lost.
        suspend();
    } else {
        reach(hostPauseFor(checkpoint.command, checkpoint.fromJob), now);
    }
}

/// M602 has run, and the firmware has not said that it went on. Buddy may say so later, so there a
/// person must ask twice.
void Prompts::judgeResume() {
    if (!sequencer_.isSuspended()) {
        return;
    }
    const gcode::MachineState& wanted = sequencer_.job()->suspension->machine;
    const bool heats = heat_.isNozzleOn(wanted) || std::ranges::max(wanted.nozzleTargets) == 0;
    const OwnPause own = firmware_.ownPause();
    // Only Prusa-Firmware is known to refuse, as with a fan that stands. Elsewhere the host can
    // heat the nozzle itself.
    const bool refuses = own == OwnPause::Paused && !heats;
    if (!refuses && (own != OwnPause::Pause || state_.resumeFailed)) {
        endSuspension();
        return;
    }
    state_.resuming = false;
    state_.resumeFailed = true;
    hostPrompts_.setReason("The printer has not gone on. Look at its display, then try again.");
}

void Prompts::suspend() {
    if (!sequencer_.isSuspended()) {
        state_.waited = true;
        link_.channel().beginPause();
        sequencer_.suspend();
    }
}

void Prompts::endSuspension() {
    hostPrompts_.goOn(false);
    state_.resuming = false;
    state_.resumeFailed = false;
    sequencer_.endSuspension();
    if (state_.pausesAgain) {
        sequencer_.pause(true);
    } else {
        sequencer_.resume(heat_.temperatures());
    }
}

void Prompts::tick(Time now) {
    // The firmware has gone on, even if its announcement has been lost.
    if (link_.channel().takeEndOfPause() && sequencer_.isSuspended()) {
        endSuspension();
    }
    if (now >= unannouncedWaitAt()) {
        hostPrompts_.setWait(HostPrompts::Wait::Blocked);
        state_.waited = true;
        state_.silent = !state_.saysBusy;
    }
    // With nothing in flight, no `ok` tells that a wait at the display has ended.
    if (hostPrompts_.state().wait == HostPrompts::Wait::Blocked && link_.channel().ready() &&
        now - std::max(lastBusy_, link_.onlineSince()) >= kPatienceAfterBusy) {
        hostPrompts_.setWait(HostPrompts::Wait::None);
    }
    excuseSilence(now);
    if (now < breakAt_ || link_.channel().ready()) {
        return;
    }
    breakAt_ = now + kBreakWaitInterval;
    // M108 ends most waits, but not the menu at the end of a filament change.
    if (hostPrompts_.prompt() && firmware_.traits().emergencyParser) {
        sendOutOfBand(answerCommand(hostPrompts_.onwardChoice()));
        hostPrompts_.closePrompt();
    } else {
        sendOutOfBand(firmware_.profile().breakWait);
    }
}

/// Some firmware gives no sign of life while it waits.
void Prompts::excuseSilence(Time now) {
    const bool silent = state_.silent && hostPrompts_.firmwareWaits();
    if (!link_.isOnline() ||
        (!silent && hostPrompts_.state().wait != HostPrompts::Wait::Announced)) {
        return;
    }
    link_.noteHeard(now);
    if (silent) {
        link_.channel().expectSilence(now);
    } else {
        link_.channel().expectDelay(now);
    }
}

Time Prompts::deadline() const {
    return std::min(link_.channel().ready() ? kNever : breakAt_, unannouncedWaitAt());
}

Time Prompts::unannouncedWaitAt() const {
    const bool announces = state_.saysBusy && firmware_.profile().namesWaits;
    const bool mayWait = streamer_.inFlight().blocker == Blocker::Person && link_.isOnline() &&
                         !link_.channel().ready() && !state_.refused && !firmwareHolds() &&
                         breakAt_ == kNever;
    return mayWait && !announces ? std::max(quietSince_, link_.onlineSince()) + kUnannouncedWait
                                 : kNever;
}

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

bool Prompts::isPaused() const {
    const auto& job = sequencer_.job();
    if (!job) {
        return false;
    }
    return hostPrompts_.firmwareWaits() ||
           (job->suspension ? !state_.resuming : job->pausedAt.has_value());
}

bool Prompts::waitsInStop() const {
    return !link_.channel().ready() && (state_.sent == Pause::Stop || waitsForTime());
}

bool Prompts::needsKnob() const {
    const bool answerable = hostPrompts_.prompt() && firmware_.traits().emergencyParser;
    const bool unbreakable = firmware_.profile().breaksStop == Support::No || state_.breakFailed;
    return hostPrompts_.state().wait == HostPrompts::Wait::Blocked && unbreakable && !answerable;
}

std::optional<Question> Prompts::question() const {
    std::string reason = hostPrompts_.state().reason;
    if (reason.empty() && hostPrompts_.firmwareWaits()) {
        reason = gcode::pauseMessage(link_.channel().newestCommand());
    }
    const bool working = hostPrompts_.isWorking() && firmware_.profile().namesWaits;
    if (needsKnob()) {
        const std::string& text = hostPrompts_.prompt() ? hostPrompts_.prompt()->text : reason;
        return Question{text.empty() ? "The printer is waiting for you." : text, {}, true};
    }
    if (hostPrompts_.prompt() || working || state_.resuming) {
        return hostPrompts_.prompt();
    }
    if (reason.empty() && !firmwareHolds()) {
        return std::nullopt;
    }
    return Question{reason.empty() ? "The printer is waiting for you." : reason, {"Continue"}};
}

}  // namespace spinneret::serial
