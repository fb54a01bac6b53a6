#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "serial/firmware/scripts.h"
#include "serial/session/driver.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr Duration kPollInterval = 1s;
/// Reports that should come each second are polled for if they stop, as after a job's `M155 S0`.
constexpr Duration kReportOverdue = 3s;
constexpr Duration kCardPollInterval = 30s;
constexpr Duration kRearmInterval = 60s;
/// A doubled `ok` that nothing gave away leaves one line too many in flight until the next marker.
constexpr Duration kConfirmationInterval = 10s;
constexpr Duration kProgressInterval = 500ms;
constexpr Duration kLullForDisplay = 100ms;
constexpr Duration kStalestDisplay = 30s;
constexpr Duration kBreakWaitInterval = 1s;
/// With an emergency parser no slot need stay free, and lines may wait in the receive buffer.
constexpr std::int64_t kLinesInReceiveBuffer = 2;

bool isHousekeeping(std::string_view command) {
    return command == "M105" || command == "M27" || command == kArmShutdown ||
           command == kPutOffShutdown || command == "G4 P1000" || command.starts_with("M73 ");
}

}  // namespace

void Driver::feed(Time now) {
    if (resendsSeen_ != channel_.meter().resends()) {
        resendsSeen_ = channel_.meter().resends();
        memory_.cautious = true;
        memory_.resentInJob = true;
        journalOutdated_ = true;
    }
    if (channel_.ready()) {
        onReady(now);
    } else if (now >= breakWaitAt_) {
        breakWait();
        breakWaitAt_ = now + kBreakWaitInterval;
    }

    const std::int64_t slots = channel_.meter().queueSlots();
    const std::int64_t mostLines =
        memory_.emergencyParser ? slots + kLinesInReceiveBuffer : slots - 1;
    while (channel_.ready() ||
           (pending_.sentAhead && channel_.hasRoom(mostLines) && now < routineDeadline())) {
        const Sequencer::Next* next = nullptr;
        try {
            next = sequencer_.peek(!dialogue_.firmwareWaits());
        } catch (const std::exception& error) {
            stopJob(JobOutcome::Failed, fmt::format("The job cannot be read: {}", error.what()),
                    now);
            continue;
        }
        if (next == nullptr ||
            (!channel_.ready() && !(mayFollow(*next) && channel_.fits(next->command)))) {
            return;
        }
        transmit(*next, now);
    }
}

void Driver::onReady(Time now) {
    pending_ = {};
    breakWaitAt_ = kNever;
    if (link_ == Link::Greeting) {
        link_ = Link::Identifying;
        sequencer_.enqueue({"M115", "M503", "M105"});
        sequencer_.enqueueCheckpoint(Step::Kind::Identified);
    }
    if (const Abilities news = firmware_.takeNews(); news != Abilities{}) {
        events_.emplace_back(news);
    }
    if (const auto checkpoint = std::exchange(confirming_, std::nullopt)) {
        sequencer_.passCheckpoint();
        reach(*checkpoint, now);
    }
    if (link_ == Link::Online && now >= routineDeadline() && sequencer_.isBetweenSteps()) {
        addRoutine(now);
    }
}

Time Driver::routineDeadline() const {
    if (asksForLimits()) {
        return memory_.lastHeard;
    }
    const bool reporting = firmware_.can("AUTOREPORT_TEMP") && unansweredPolls_ == 0;
    Time due =
        std::max(heat_.lastReading(), lastPoll_) + (reporting ? kReportOverdue : kPollInterval);
    if (renewsShutdown()) {
        due = std::min(due, lastActivity_ + kRearmInterval);
    } else if (asksAboutCard()) {
        due = std::min(due, lastCardPoll_ + kCardPollInterval);
    }
    if (hasJob() && !isPaused()) {
        due = std::min(due, lastConfirmation_ + kConfirmationInterval);
    }
    return std::min(due, displayDeadline());
}

/// It costs a round trip, which a run of short moves can seldom spare.
Time Driver::displayDeadline() const {
    const Time due = std::min(lastSentAhead_ + kLullForDisplay, lastDisplay_ + kStalestDisplay);
    return display_.isDue() && !coolingOwed_ ? due : kNever;
}

/// Sends or queues the one piece of routine that is due.
void Driver::addRoutine(Time now) {
    if (renewsShutdown() && now >= lastActivity_ + kRearmInterval) {
        sequencer_.sendFirst({Step::Kind::Command, kArmShutdown});
    } else if (hasJob() && !isPaused() && now >= lastConfirmation_ + kConfirmationInterval) {
        lastConfirmation_ = now;
        pending_.sentAt = now;
        channel_.confirm(now);
    } else if (asksAboutCard() && now >= lastCardPoll_ + kCardPollInterval) {
        lastCardPoll_ = now;
        sequencer_.sendFirst({Step::Kind::Command, "M27"});
    } else if (now >= displayDeadline()) {
        lastDisplay_ = now;
        sequencer_.sendFirst({Step::Kind::Command, display_.take()});
    } else if (asksForLimits()) {
        limitsOutdated_ = false;
        sequencer_.sendFirst({Step::Kind::Command, "M503"});
    } else {
        lastPoll_ = now;
        ++unansweredPolls_;
        sequencer_.sendFirst({Step::Kind::Command, "M105"});
    }
}

bool Driver::renewsShutdown() const {
    return (hasJob() || holdingPart_) && firmware_.restartsShutdownTimer();
}

bool Driver::asksForLimits() const {
    return limitsOutdated_ && !hasJob() && !holdingPart_ && !coolingOwed_;
}

/// Follows the commands that change how long jobs take, or what the display shows.
void Driver::noteSettings(const Sequencer::Next& next) {
    const gcode::Command command(next.command);
    limitsOutdated_ = limitsOutdated_ || motion::Limits().apply(command) || command.is('M', 501) ||
                      command.is('M', 502);
    if (next.fromJob && command.is('M', 220)) {
        jobSpeedFactor_ = sequencer_.machine().speedFactor;
    } else if (next.fromJob && command.is('M', 73)) {
        display_.noteOverwritten();
    }
}

void Driver::reportProgress() {
    if (const auto& job = sequencer_.job()) {
        const double pace = isPaused() ? 0 : sequencer_.machine().speedFactor / jobSpeedFactor_;
        events_.emplace_back(
            JobProgress{job->id, job->allSent ? JobProgress::kAllSent : job->position.line, pace});
    }
}

/// On a line error, Marlin's flush can cut a line that is on the wire and run its tail early. So
/// only plain moves go ahead, and only those too short to keep the planner fed otherwise.
bool Driver::mayFollow(const Sequencer::Next& next) const {
    return settings_.sending == Sending::Auto && !memory_.cautious && next.plainMove &&
           channel_.meter().wouldStarve(next.effect.seconds / sequencer_.machine().speedFactor);
}

void Driver::transmit(const Sequencer::Next& next, Time now) {
    if (next.kind != Step::Kind::Command) {
        confirming_ = next.kind;
        pending_.sentAt = now;
        channel_.confirm(now);
        return;
    }
    // The last line of defence, and the only one that knows which units the firmware has taken.
    const auto& heat = next.effect.heat;
    if (heat && heat->peak > heat->limitOn(settings_.machine)) {
        failAndCool(AlarmKind::TooHot,
                    fmt::format("{} was not sent: it is above the printer's limit of {:g} °C",
                                text::quote(next.command), heat->limitOn(settings_.machine)),
                    now);
        return;
    }

    const bool moves = next.effect.move.has_value();
    const double seconds = next.effect.seconds / (moves ? sequencer_.machine().speedFactor : 1);
    pending_ = {next.blocker,         moves || next.command == "M105",
                mayFollow(next),      now,
                fromSeconds(seconds), next.fromJob};
    lastSentAhead_ = pending_.sentAhead ? now : lastSentAhead_;
    if ((moves && seconds > 0) || next.command.starts_with("M85 ")) {
        lastActivity_ = now;
    }
    if (!next.fromJob && !isHousekeeping(next.command)) {
        terminal_.add(true, next.command, now);
    }
    channel_.send(next.command, moves ? std::optional(seconds) : std::nullopt, now);
    sequencer_.commit();
    if (!moves) {
        noteSettings(next);
    }
    if (hasJob() && now >= nextProgress_) {
        nextProgress_ = now + kProgressInterval;
        reportProgress();
    }
}

void Driver::reach(Step::Kind checkpoint, Time now) {
    if (checkpoint == Step::Kind::Cooled) {
        coolingOwed_ = false;
        events_.emplace_back(Cooled{});
        return;
    }
    if (checkpoint == Step::Kind::EjectionDue) {
        sequencer_.eject();
        return;
    }
    if (checkpoint == Step::Kind::JobFinished || checkpoint == Step::Kind::JobEjected) {
        memory_.cautious = memory_.resentInJob;
        // After a pause, even one that came too late, the next job must not start by itself.
        const bool cleared =
            checkpoint == Step::Kind::JobEjected && hasJob() && !sequencer_.job()->pausedAt;
        endJob(cleared ? JobOutcome::Ejected : JobOutcome::Done, "");
        return;
    }
    if (checkpoint == Step::Kind::PauseAsked) {
        dialogue_.ask("The job has paused itself.");
        pause(now);
        return;
    }
    if (checkpoint == Step::Kind::CancelAsked) {
        stopJob(JobOutcome::Cancelled, "The job cancelled itself.", now);
        return;
    }

    link_ = Link::Online;
    onlineSince_ = now;
    problem_.clear();
    if (coolingOwed_) {
        coolDown(now);
    }
    if (holdingPart_) {
        sequencer_.enqueue(nozzlesOffScript(sequencer_.machine(), heat_.temperatures()));
        sequencer_.enqueue({"M107"});
        sequencer_.enqueue(guardScript());
    }
    if (firmware_.can("AUTOREPORT_TEMP")) {
        sequencer_.enqueue({"M155 S1"});
    }
    if (!holdingPart_) {
        sequencer_.enqueue(settings_.script(Occasion::Connect));
    }
}

void Driver::sendPast(std::string_view command) {
    channel_.sendPast(command, memory_.emergencyParser);
}

/// M108 ends most waits, but not the menu at the end of a filament change.
void Driver::breakWait() {
    if (dialogue_.prompt() && memory_.emergencyParser) {
        sendPast(fmt::format("M876 S{}", dialogue_.onwardChoice()));
        dialogue_.closePrompt();
    } else {
        sendPast("M108");
    }
}

/// The answer says whether the printer is at work by itself, or has stopped being so.
bool Driver::asksAboutCard() const {
    const bool mayBe = firmware_.can("SDCARD") && heat_.isAnyOn(sequencer_.machine());
    return !hasJob() && !holdingPart_ && (mayBe || heat_.isSelfEmployed());
}

/// The journal is written before the owner writes the output, so it is never behind the printer.
void Driver::record(Time now) {
    for (std::string_view rest = output_; !rest.empty();) {
        const std::string_view line = text::takeUntil(rest, '\n');
        if (!line.empty() && !line.starts_with('\b')) {
            traffic_.add(true, line, now);
        }
    }
    if (!journal_ || !(std::exchange(journalOutdated_, false) || hasJob())) {
        return;
    }
    encodeSnapshot(memory_, dialogue_.state(), sequencer_.agenda(), channel_.ledger(),
                   snapshotBytes_);
    // An empty record makes the next process ask a person, where an old one would mislead it.
    const bool fits = snapshotBytes_.size() <= Journal::kLargestSnapshot;
    journal_->save(fits ? std::string_view(snapshotBytes_) : std::string_view(""));
}

}  // namespace spinneret::serial
