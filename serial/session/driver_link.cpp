#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "serial/firmware/scripts.h"
#include "serial/protocol/timing.h"
#include "serial/session/driver.h"

namespace spinneret::serial {
namespace {

constexpr std::size_t kTrafficLines = 1000;
constexpr std::size_t kTerminalLines = 200;

bool isChatter(const Reply& reply) {
    return reply.temperatures || reply.kind == ReplyKind::Ok || reply.kind == ReplyKind::Busy ||
           reply.kind == ReplyKind::BusyForUser || reply.kind == ReplyKind::Wait ||
           reply.line.starts_with("sync");
}

}  // namespace

Driver::Driver(DriverSettings settings, std::uint32_t seed, std::shared_ptr<Journal> journal)
    : settings_(std::move(settings)),
      journal_(std::move(journal)),
      channel_(output_, seed),
      sequencer_(settings_),
      traffic_(kTrafficLines),
      terminal_(kTerminalLines) {
    const auto entry = journal_ ? journal_->load() : std::nullopt;
    if (const auto snapshot = entry ? decodeSnapshot(entry->bytes) : std::nullopt) {
        memory_.cautious = snapshot->memory.cautious;
    }
}

void Driver::takeOver(std::int64_t job, std::shared_ptr<SeekableSource> source) {
    const auto entry = journal_ ? journal_->load() : std::nullopt;
    auto snapshot = entry ? decodeSnapshot(entry->bytes) : std::nullopt;
    const bool current = snapshot && !entry->stale;
    if (snapshot && snapshot->agenda.job && snapshot->agenda.job->id == job) {
        memory_ = snapshot->memory;
        dialogue_ = Dialogue(std::move(snapshot->dialogue));
        channel_.restore(snapshot->ledger);
        sequencer_.restore(std::move(snapshot->agenda), std::move(source));
        jobSpeedFactor_ = sequencer_.machine().speedFactor;
        limitsOutdated_ = true;
        const gcode::Command newest(channel_.newestCommand());
        pending_.blocker = blockerOf(newest, gcode::Interpreter().run(newest));
        if (!current) {
            interrupt("The server's machine was restarted during this print.");
        }
        return;
    }

    JobEnded end{job, JobOutcome::NotStarted};
    if (current && snapshot->memory.lastEnd && snapshot->memory.lastEnd->job == job) {
        end = *snapshot->memory.lastEnd;
    } else if (!current) {
        end = {job, JobOutcome::Interrupted,
               "Spinneret stopped, and lost its record of this print."};
    }
    memory_.lastEnd = end;
    events_.emplace_back(end);
    if (end.outcome == JobOutcome::Interrupted) {
        holdPart();
        raise(AlarmKind::Interrupted, end.reason);
    }
    coolingOwed_ = end.outcome == JobOutcome::Failed || end.outcome == JobOutcome::Cancelled;
}

void Driver::portOpened(Time now) {
    splitter_ = {};
    problem_.clear();
    emergency_ = false;
    watchGap(now);
    if (!hasJob()) {
        greet(now);
        return;
    }
    link_ = Link::Rejoining;
    channel_.rejoin(now, pending_.blocker != Blocker::Nothing || dialogue_.firmwareWaits());
}

void Driver::portClosed(const std::string& problem) {
    link_ = Link::Closed;
    problem_ = problem;
    channel_.close();
    confirming_.reset();
    breakWaitAt_ = kNever;
    output_.clear();
    if (std::exchange(heat_, {}).temperatures() != Temperatures{}) {
        events_.emplace_back(Temperatures{});
    }
}

void Driver::receive(std::string_view bytes, Time now) {
    splitter_.feed(bytes, [&](std::string_view line) {
        traffic_.add(false, line, now);
        handleReply(parseReply(line), now);
    });
}

void Driver::advance(Time now) {
    const bool announced = dialogue_.state().wait == Dialogue::Wait::Announced;
    if (link_ == Link::Online && (announced || heat_.isTuning())) {
        memory_.lastHeard = now;
        channel_.expectDelay(now);
    }
    channel_.tick(now);
    if (const auto fault = channel_.takeFault()) {
        handleFault(*fault, now);
    }
    watchGap(now);
    watchSilence(now);
    watchUnattended(now);
    watchCooling(now);
    feed(now);
    publish();
    record(now);
}

Time Driver::deadline() const {
    const bool idle = link_ == Link::Online && channel_.ready();
    if (idle && sequencer_.isSkipping()) {
        return memory_.lastHeard;
    }
    return std::min({channel_.deadline(), gapDeadline(), silenceDeadline(), breakWaitAt_,
                     idle ? routineDeadline() : kNever});
}

PrinterState Driver::state() const {
    if (link_ == Link::Closed) {
        return PrinterState::Offline;
    }
    if (link_ == Link::Halted) {
        return PrinterState::Error;
    }
    if (link_ != Link::Online) {
        return PrinterState::Connecting;
    }
    if (!hasJob()) {
        return PrinterState::Idle;
    }
    return isPaused() ? PrinterState::Paused : PrinterState::Printing;
}

Driver::Health Driver::health(Time now) const {
    return {channel_.meter().health(now), settings_.sending == Sending::Auto && !memory_.cautious,
            position_, sequencer_.machine()};
}

void Driver::greet(Time now) {
    link_ = Link::Greeting;
    firmware_ = {};
    sequencer_.useShutdown(false);
    memory_.emergencyParser = false;
    dialogue_ = {};
    display_ = {};
    pending_ = {};
    heat_ = {};
    heat_.attend(now);
    confirming_.reset();
    breakWaitAt_ = kNever;
    unansweredPolls_ = 0;
    memory_.lastHeard = now;
    sequencer_.reset();
    channel_.greet(now);
}

void Driver::handleReply(const Reply& reply, Time now) {
    watchGap(now);
    memory_.lastHeard = now;
    if (!isChatter(reply)) {
        terminal_.add(false, reply.line, now);
    }
    if (reply.kind == ReplyKind::Start) {
        interrupt("The printer's board was reset.");
        portOpened(now);
        return;
    }
    if (link_ == Link::Rejoining) {
        link_ = Link::Online;
        onlineSince_ = now;
        lastActivity_ = now;
        heat_.attend(now);
        // An earlier release armed the shutdown on any firmware.
        sequencer_.sendFirst({Step::Kind::Command, kArmShutdown});
        sequencer_.sendFirst({Step::Kind::Command, "M85 S0"});
        sequencer_.sendFirst({Step::Kind::Command, "M115"});
    }
    if (heat_.read(reply, sequencer_.machine(), now)) {
        handleReading(now);
    }
    if (link_ == Link::Halted) {
        if (emergency_ && (reply.temperatures || reply.kind == ReplyKind::Ok)) {
            emergencyStop();
        }
        return;
    }
    if (reply.kind == ReplyKind::Fatal) {
        // "Printer halted" names no cause, but the message just before it does.
        const bool vague = reply.text.starts_with("Printer halted") && !lastMessage_.empty();
        halt("The firmware stopped: " + text::printable(vague ? lastMessage_ : reply.text));
        return;
    }
    handleMessage(reply);
    if (link_ == Link::Greeting && showsWork(reply)) {
        lastWork_ = now;
        handleWorkInGreeting(reply);
    }
    if (reply.kind == ReplyKind::UnknownCommand && reply.text == channel_.newestCommand()) {
        handleUnknown(gcode::Command(reply.text), now);
    }
    const bool forPerson = pending_.blocker == Blocker::Person;
    if (forPerson && reply.kind == ReplyKind::Ok) {
        // Marlin does not close the prompt of an M0 that ended at its display.
        dialogue_.closePrompt();
    }
    const bool slow = pending_.sentAt >= onlineSince_ && now - pending_.sentAt > kPatience;
    const bool blocked = !channel_.ready() && (forPerson || slow);
    handleRequest(dialogue_.read(reply, blocked), now);
    channel_.receive(reply, now);
}

void Driver::handleMessage(const Reply& reply) {
    lastMessage_.clear();
    if (const auto position = parsePosition(reply.line)) {
        position_ = position;
    } else if (reply.kind == ReplyKind::Other && !reply.temperatures) {
        std::string_view message = reply.line;
        lastMessage_ =
            text::consume(message, "echo:") || text::consume(message, "Error:") ? message : "";
        if (channel_.newestCommand() == "M115") {
            firmware_.read(reply.line);
            memory_.emergencyParser = firmware_.can("EMERGENCY_PARSER");
            sequencer_.useShutdown(firmware_.restartsShutdownTimer());
        } else if (channel_.newestCommand() == "M503" && !sequencer_.machine().inches) {
            firmware_.readLimits(reply.line);
        }
    }
}

void Driver::handleRequest(Dialogue::Request request, Time now) {
    if (request == Dialogue::Request::Nothing) {
        return;
    }
    if (!hasJob()) {
        // It is about a print from the printer's own card, or about nothing.
        dialogue_.goOn(false);
    } else if (request == Dialogue::Request::Pause) {
        pause(now);
    } else if (request == Dialogue::Request::Resume) {
        sequencer_.resume();
    } else {
        stopJob(JobOutcome::Cancelled, "It was cancelled at the printer.", now);
    }
}

void Driver::handleUnknown(const gcode::Command& command, Time now) {
    sequencer_.retract(command);
    display_.noteUnknown(command);
    if (command.is('G', 2) || command.is('G', 3)) {
        firmware_.noteUnknownArc();
        if (hasJob() && pending_.fromJob) {
            stopJob(JobOutcome::Failed,
                    "The firmware knows no arcs (G2, G3). Print the job again with its arcs turned "
                    "into lines, which is automatic from now on.",
                    now);
        }
    }
    if (pending_.blocker != Blocker::Person || command.letter() != 'M' || !hasJob()) {
        return;
    }
    // The job wants to stop here, and this firmware would go straight on.
    const bool changesFilament = command.number() == 600;
    const double timed = gcode::waitSeconds(command);
    if (timed > 0 && command.number() <= 1) {
        sequencer_.sendFirst({Step::Kind::Dwell, "", timed});
        return;
    }
    std::string_view label = channel_.newestCommand();
    text::takeUntil(label, ' ');
    if (changesFilament || label.empty()) {
        label =
            changesFilament ? "Change the filament, then continue." : "The job has paused itself.";
    }
    dialogue_.ask(label);
    pause(now);
}

void Driver::publish() {
    const bool unprotected = firmware_.lacks("THERMAL_PROTECTION");
    const bool unguarded = link_ == Link::Online && !firmware_.restartsShutdownTimer();
    auto question = link_ == Link::Online && !coolingOwed_ ? dialogue_.question() : std::nullopt;
    // A command given now would lie in wait, and run once the print goes on.
    const bool waiting = link_ == Link::Online && hasJob() &&
                         (dialogue_.firmwareWaits() || pending_.blocker == Blocker::Person);
    if (state() != published_.state || problem_ != published_.problem ||
        firmware_.name() != published_.firmware || unprotected != published_.unprotected ||
        question != published_.question || waiting != published_.firmwareWaits ||
        unguarded != published_.unguarded) {
        published_ = {state(), problem_, firmware_.name(), unprotected, std::move(question),
                      waiting, unguarded};
        events_.emplace_back(published_);
    }
    if (hasJob() && std::exchange(publishedPause_, isPaused()) != isPaused()) {
        events_.emplace_back(JobPaused{sequencer_.job()->id, isPaused()});
    }
}

}  // namespace spinneret::serial
