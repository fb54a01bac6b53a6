#include "serial/session/driver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "serial/firmware/scripts.h"
#include "serial/protocol/timing.h"

namespace spinneret::serial {
namespace {

using Phase = Link::Phase;

/// A card print's own commands go first, and Creality's firmware does not say that it is busy.
constexpr Duration kSlowestAnswerInCardPrint = std::chrono::seconds(30);

}  // namespace

Driver::Driver(SessionSettings settings, std::uint32_t seed, std::shared_ptr<Journal> journal)
    : settings_(std::move(settings)),
      firmware_(settings_.dialect),
      link_(seed),
      activity_(firmware_, heat_),
      sequencer_(settings_, firmware_),
      streamer_(settings_, firmware_, link_, sequencer_),
      prompts_(firmware_, heat_, link_, sequencer_, streamer_),
      poller_(firmware_, heat_, activity_, sequencer_, streamer_),
      reporter_(firmware_, link_, sequencer_, streamer_, prompts_, activity_),
      printFaults_(heat_, sequencer_, streamer_, prompts_, reporter_),
      thermal_(settings_, firmware_, heat_, activity_, link_, sequencer_, prompts_, reporter_),
      recorder_(std::move(journal), firmware_, link_, sequencer_, streamer_, prompts_, activity_),
      jobs_({settings_, firmware_, activity_, link_, sequencer_, streamer_, prompts_, poller_,
             reporter_, thermal_, recorder_}),
      watchdog_(jobs_.parts(), heat_, jobs_) {}

// Orders.

void Driver::startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                      const std::optional<Recovery>& recovery) {
    sequencer_.fitTo(heat_.temperatures());
    jobs_.start(id, std::move(source), recovery);
}

void Driver::cancelObjects(std::int64_t job, CancelledObjects objects) {
    if (hasJob() && sequencer_.job()->id == job) {
        sequencer_.feed().cancelObjects(std::move(objects));
    }
}

void Driver::showProgress(std::int64_t job, const Readout& readout) {
    if (hasJob() && sequencer_.job()->id == job) {
        poller_.showProgress(readout);
    }
}

void Driver::pause(Time now) {
    thermal_.attend(now);
    prompts_.pause();
}

void Driver::resume(Time now) {
    thermal_.attend(now);
    prompts_.resume(now);
}

void Driver::answer(std::size_t choice, Time now) {
    thermal_.attend(now);
    prompts_.answer(choice, now);
}

void Driver::cancel(Time now) {
    if (worksByItself()) {
        thermal_.holdPart(false);
        return;
    }
    jobs_.stop(JobOutcome::Cancelled, "", now);
    if (link_.is(Phase::Rejoining)) {
        handshake(now);
    }
}

void Driver::sendCommands(const Script& commands, Time now) {
    if (!link_.isOnline()) {
        return;
    }
    thermal_.attend(now);
    for (const std::string& command : commands) {
        const gcode::Command parsed(command);
        if (actsEarly(parsed) && !link_.channel().ready()) {
            link_.terminal().add(true, command, now);
            prompts_.sendOutOfBand(command);
        } else if (resumesFromPark(parsed) && prompts_.firmwareHolds()) {
            prompts_.resume(now);
        } else {
            sequencer_.enqueue({command});
        }
    }
}

void Driver::sendInKnownModes(const Script& commands, Time now) {
    sendCommands(inKnownModes(commands, sequencer_.machineAfterQueue()), now);
}

void Driver::babystep(double z, Time now) {
    if (firmware_.babysteps()) {
        sendInKnownModes({babystepCommand(z)}, now);
    }
}

void Driver::prepareToLeave(Time now) {
    if (hasJob() || thermal_.isHoldingPart() || thermal_.isCooling() || worksByItself()) {
        return;
    }
    if (hasOrderedHeat() || heat_.isAnyOn(sequencer_.machine())) {
        thermal_.coolDown(now);
    }
}

bool Driver::worksByItself() const {
    // What looks like a paused card print may be the count that an old one has left.
    const bool heatIsOurs = hasOrderedHeat() || thermal_.isHoldingPart() || thermal_.isCooling();
    return !hasJob() && (activity_.needsHeat() || (activity_.hasCardPrint() && !heatIsOurs));
}

bool Driver::hasOrderedHeat() const {
    const gcode::MachineState commanded = sequencer_.machineAfterQueue();
    return commanded.bedTarget > 0 || std::ranges::max(commanded.nozzleTargets) > 0 ||
           commanded.beam.isOn();
}

void Driver::sendHeatersOffUnchecked() {
    if (!worksByItself()) {
        jobs_.sendHeatersOffUnchecked();
    }
}

// The port, and the greeting.

void Driver::portOpened(Time now) {
    link_.open();
    watchdog_.watchGap(now);
    if (!hasJob()) {
        handshake(now);
        return;
    }
    const bool mayWait =
        streamer_.inFlight().blocker != Blocker::Nothing || prompts_.hostPrompts().firmwareWaits();
    link_.rejoin(now, mayWait, firmware_.profile().wire);
    if (prompts_.noteRejoining()) {
        comeBack(now);
    }
}

void Driver::portClosed(const std::string& problem) {
    if (jobs_.hasMotionEnded()) {
        jobs_.interrupt(problem);
    }
    link_.close(problem);
    sequencer_.repeatCheckpoint();
    prompts_.stopBreaking();
    if (std::exchange(heat_, {}).temperatures() != Temperatures{}) {
        reporter_.tell(Temperatures{});
    }
}

void Driver::handshake(Time now, bool booted) {
    firmware_.forget();
    heat_ = {};
    activity_.forget();
    sequencer_.reset();
    streamer_.land();
    prompts_.forget();
    poller_.forget();
    // The job that has ended may have left the firmware in a wait.
    const bool mayWait = !link_.is(Phase::Handshake) && !link_.is(Phase::Halted) && !booted &&
                         (thermal_.isCooling() || thermal_.isHoldingPart());
    if (mayWait && jobs_.endedInStop()) {
        // A firmware that waits in silence would never answer the greeting.
        link_.writeUnchecked({kBreakWait});
    }
    link_.handshake(now, mayWait);
}

/// The printer that has our job is there again.
void Driver::comeBack(Time now) {
    link_.goOnline(now);
    thermal_.attend(now);
    if (!firmware_.traits().detected) {
        sequencer_.sendFirst(Step{Step::Kind::Named});
    }
    sequencer_.sendFirst(Script{kAskIdentity});
}

/// M115 has been answered.
void Driver::identify() {
    if (firmware_.takeSecondLook()) {
        sequencer_.sendFirst(Step{Step::Kind::Named});
        sequencer_.sendFirst(Script{kAskIdentity});
        return;
    }
    sequencer_.sendFirst(firmware_.detect());
    sequencer_.fitTo(heat_.temperatures());
    if (hasJob()) {
        prompts_.adoptAnnouncedPause();
        sequencer_.replaceGuard();
        return;
    }
    if (firmware_.mayHaveCard() || activity_.takeCardHint()) {
        sequencer_.enqueue({kAskCard});
    }
    sequencer_.enqueueCheckpoint(Step::Kind::Identified);
}

void Driver::goOnline(Time now) {
    link_.goOnline(now);
    thermal_.noteOnline(now);
    if (firmware_.reportsTemperatures()) {
        sequencer_.enqueue({kReportTemperatures});
    }
    if (!thermal_.isHoldingPart() && !activity_.hasCardPrint()) {
        sequencer_.enqueue(settings_.script(ScriptHook::Connect));
    }
}

// Replies.

void Driver::receive(std::string_view bytes, Time now) {
    link_.receive(bytes, now, [&](const Reply& reply) { handleReply(reply, now); });
}

void Driver::handleReply(const Reply& reply, Time now) {
    Channel& channel = link_.channel();
    if (watchdog_.watchGap(now)) {
        handshake(now);
    }
    link_.noteHeard(now);
    if (!isChatter(reply) && !poller_.isRoutineAnswer(channel.newestCommand())) {
        link_.terminal().add(false, reply.line, now);
    }
    if (reply.kind == ReplyKind::Start) {
        jobs_.interrupt("The printer's board was reset.");
        link_.open();
        handshake(now, true);
        return;
    }
    if (link_.is(Phase::Rejoining)) {
        comeBack(now);
    }
    activity_.readTuning(reply, now);
    if (heat_.read(reply, sequencer_.machine(), now)) {
        handleReading(*reply.temperatures, now);
    }
    if (link_.is(Phase::Halted)) {
        handleReplyInHalt(reply, now);
        return;
    }
    if (reply.kind == ReplyKind::Fatal) {
        // "Printer halted" names no cause, but the message just before it does.
        const bool vague = reply.text.starts_with("Printer halted") && !lastMessage_.empty();
        jobs_.halt("The firmware stopped: " + text::printable(vague ? lastMessage_ : reply.text));
        return;
    }
    handleMessage(reply);
    if (link_.is(Phase::Handshake)) {
        handleReplyInHandshake(reply, now);
    }
    if (reply.kind == ReplyKind::UnknownCommand && reply.text == channel.newestCommand()) {
        handleUnknown(gcode::Command(reply.text), now);
    }
    if (!hasJob() || sequencer_.isBeforeStart()) {
        const bool polling = channel.ready() || isPoll(channel.newestCommand());
        activity_.read(reply, sequencer_.machine(),
                       {polling, channel.ready(), thermal_.isHoldingPart()}, now);
    }
    printFaults_.read(reply, channel.newestCommand());
    if (prompts_.read(reply, now)) {
        jobs_.stop(JobOutcome::Cancelled, "It was cancelled at the printer.", now);
    }
    channel.receive(reply, now);
}

void Driver::handleReplyInHalt(const Reply& reply, Time now) {
    const bool runsOn = reply.temperatures || reply.kind == ReplyKind::Ok || showsWork(reply);
    if (runsOn && link_.isInEmergency() && link_.repeatEmergencyStop(now)) {
        reporter_.raise(AlarmKind::StillHot,
                        "The printer has not obeyed the emergency stop. Switch it off now.");
    }
}

void Driver::handleMessage(const Reply& reply) {
    lastMessage_.clear();
    if (const auto position = parsePosition(reply.line)) {
        position_ = position;
    } else if (reply.kind == ReplyKind::Other && !reply.temperatures) {
        std::string_view message = reply.line;
        lastMessage_ =
            text::consume(message, "echo:") || text::consume(message, "Error:") ? message : "";
        const std::string& answered = link_.channel().newestCommand();
        if (answered == kAskIdentity) {
            firmware_.readIdentity(reply.line);
        } else if (answered == kAskLimits && !sequencer_.machine().inches) {
            firmware_.readLimits(reply.line);
        }
    }
}

void Driver::handleReading(const TemperatureReport& report, Time now) {
    const Streamer::InFlight& flight = streamer_.inFlight();
    if (flight.setsHeat) {
        heat_.noteCommand();
    }
    poller_.noteReading();
    sequencer_.fitTo(heat_.temperatures());
    printFaults_.noteReading();
    activity_.noteReading(sequencer_.machine(),
                          hasJob() || thermal_.isHoldingPart() || thermal_.isCooling());
    reporter_.tell(heat_.temperatures());
    reporter_.tellProgress();

    // Prusa-Firmware reheats for a resume without naming its new target.
    if (report.waiting && sequencer_.isSuspended()) {
        return;
    }
    const bool probing = (!flight.quick && flight.blocker != Blocker::Heat) ||
                         (activity_.kind() == LocalActivity::Kind::Command && !report.waiting);
    const auto runaway =
        heat_.findRunaway(probing || prompts_.firmwareHolds(), activity_.isTuning(), now);
    if (!runaway || link_.is(Phase::Halted)) {
        return;
    }
    if (runaway->emergency) {
        reporter_.raise(AlarmKind::Runaway, runaway->what + ". Switch the printer off now.");
        jobs_.emergencyStop();
    } else {
        jobs_.fail(AlarmKind::Runaway, runaway->what, now);
    }
}

void Driver::handleUnknown(const gcode::Command& command, Time now) {
    firmware_.noteUnknown(command);
    sequencer_.retract(command);
    prompts_.noteUnknown(command);
    if (isArc(command) && hasJob() && streamer_.inFlight().fromJob) {
        jobs_.stop(JobOutcome::Failed,
                   "The firmware knows no arcs (G2, G3). Print the job again with its arcs turned "
                   "into lines, which is automatic from now on.",
                   now);
    }
}

void Driver::handleReplyInHandshake(const Reply& reply, Time now) {
    link_.noteReplyInHandshake(reply);
    if (!showsWork(reply)) {
        return;
    }
    // A wait from before the greeting stands between us and the heaters.
    thermal_.noteWorkInHandshake(now);
    const bool forPerson = reply.kind == ReplyKind::BusyForUser;
    const bool owed = thermal_.isCooling() || thermal_.isHoldingPart();
    if (forPerson && !jobs_.endedInStop()) {
        // Ending a filament change would purge and move, with nobody there.
        link_.setProblem(
            "The printer is waiting for a person. Answer it at its display, or reset it.");
    } else if (owed && (forPerson || reply.temperatures)) {
        prompts_.sendOutOfBand(kBreakWait);
    }
}

// Time, and sending.

void Driver::advance(Time now) {
    Channel& channel = link_.channel();
    activity_.tick(now);
    if (link_.isOnline() && activity_.isTuning()) {
        link_.noteHeard(now);
        channel.expectSilence(now);
    } else if (!hasJob() && activity_.hasCardPrint() &&
               now - streamer_.inFlight().sentAt < kSlowestAnswerInCardPrint) {
        channel.expectDelay(now);
    }
    prompts_.tick(now);
    channel.tick(now);
    if (watchdog_.watch(now)) {
        handshake(now);
    }
    if (const auto halt = thermal_.watch(now)) {
        jobs_.interrupt(halt->reason);
        jobs_.emergencyStop();
    }
    feed(now);
    reporter_.publish(thermal_.isCooling());
    link_.logOutput(now);
    recorder_.record();
}

Time Driver::deadline() const {
    const bool idle = link_.isOnline() && link_.channel().ready();
    if (idle && sequencer_.isSkipping()) {
        return link_.lastHeard();
    }
    return std::min({link_.channel().deadline(), watchdog_.deadline(), prompts_.deadline(),
                     idle ? poller_.deadline(situation()) : kNever});
}

bool Driver::settled() const {
    return !link_.isOnline() || (sequencer_.sendState().queue.empty() &&
                                 (situation().streaming || link_.channel().ready()));
}

Driver::Health Driver::health(Time now) const {
    return {link_.channel().meter().health(now), streamer_.sendsAhead(), position_,
            sequencer_.machine()};
}

void Driver::feed(Time now) {
    if (streamer_.noteResends()) {
        recorder_.outdate();
    }
    if (link_.channel().ready()) {
        onReady(now);
    }
    while (link_.channel().ready() ||
           (streamer_.hasRoomAhead() && now < poller_.deadline(situation()))) {
        const Sequencer::Next* next = nullptr;
        try {
            next = streamer_.peek(!prompts_.firmwareHolds());
        } catch (const std::exception& error) {
            jobs_.stop(JobOutcome::Failed, fmt::format("The job cannot be read: {}", error.what()),
                       now);
            continue;
        }
        if (next == nullptr) {
            if (!link_.channel().ready() || !thermal_.endsPreheat(now)) {
                return;
            }
        } else if (printFaults_.admit(*next)) {
            transmit(*next, now);
        }
    }
}

void Driver::onReady(Time now) {
    streamer_.land();
    prompts_.noteReady();
    if (link_.is(Phase::Handshake)) {
        link_.beginIdentifying();
        sequencer_.enqueue({kAskIdentity, kAskLimits, kAskTemperatures});
        sequencer_.enqueueCheckpoint(Step::Kind::Named);
    }
    if (const auto checkpoint = sequencer_.takeCheckpoint()) {
        reach(*checkpoint, now);
    }
    if (const Capabilities news = firmware_.takeNews(); news != Capabilities{}) {
        reporter_.tell(news);
    }
    if (link_.isOnline() && sequencer_.isBetweenSteps()) {
        poller_.poll(situation(), now);
    }
}

void Driver::reach(const Step& checkpoint, Time now) {
    if (checkpoint.kind == Step::Kind::Named) {
        identify();
    } else if (checkpoint.kind == Step::Kind::Identified) {
        goOnline(now);
    } else if (checkpoint.kind == Step::Kind::Cooled) {
        thermal_.noteCooled();
    } else {
        prompts_.reach(checkpoint, now);
        jobs_.reach(checkpoint.kind, now);
    }
}

void Driver::transmit(const Sequencer::Next& next, Time now) {
    // The last line of defence, and the only one that knows which units the firmware has taken.
    const auto& heat = next.effect.heat;
    if (heat && heat->peak > heat->limitOn(settings_.machine)) {
        jobs_.fail(AlarmKind::TooHot,
                   fmt::format("{} was not sent: it is above the printer's limit of {:g} °C",
                               text::quote(next.command), heat->limitOn(settings_.machine)),
                   now);
        return;
    }
    if (heat) {
        heat_.noteCommand();
    }
    if (!hasJob() && next.effect.move && next.effect.move->filament != 0) {
        jobs_.forgetRetraction();
    }
    streamer_.send(next, now);
    prompts_.noteSent(next, now);
    poller_.noteSent(next, now);
    reporter_.noteSent(next, now);
}

Poller::Situation Driver::situation() const {
    return {.partOnBed = hasJob() || thermal_.isHoldingPart(),
            .streaming = hasJob() && !prompts_.isPaused(),
            .cooling = thermal_.isCooling()};
}

}  // namespace spinneret::serial
