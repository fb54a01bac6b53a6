// Each reply goes to the parts of the session that it concerns.
#include "core/text/strings.h"
#include "serial/protocol/timing.h"
#include "serial/session/driver.h"

namespace spinneret::serial {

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
    if (link_.is(Link::Phase::Rejoining)) {
        comeBack(now);
    }
    activity_.readTuning(reply, now);
    if (heat_.read(reply, sequencer_.machine(), now)) {
        handleReading(*reply.temperatures, now);
    }
    if (link_.is(Link::Phase::Halted)) {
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
    if (link_.is(Link::Phase::Handshake)) {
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
    const bool probing =
        (!flight.quick && flight.blocker != Blocker::Heat) ||
        (activity_.kind() == LocalActivity::Kind::DisplayCommand && !report.waiting);
    const auto runaway =
        heat_.findRunaway(probing || prompts_.firmwareHolds(), activity_.isTuning(), now);
    if (!runaway || link_.is(Link::Phase::Halted)) {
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

}  // namespace spinneret::serial
