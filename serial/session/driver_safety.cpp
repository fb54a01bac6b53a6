#include <fmt/core.h>

#include <algorithm>

#include "core/text/strings.h"
#include "serial/firmware/scripts.h"
#include "serial/session/driver.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr Duration kGreetingSilence = 10s;
constexpr Duration kLongestSilence = 30s;
/// Firmware that sends no reports can probe its bed for minutes without a word.
constexpr Duration kSlowCommandSilence = 300s;
constexpr Duration kLongestBlindness = 20s;
/// Enough for a bed to be probed, or a filament change to be run to its end.
constexpr Duration kLongestCooling = 5min;
constexpr int kMostUnansweredPolls = 5;

std::string describe(double seconds) {
    return seconds < 180 ? fmt::format("{:g} s", seconds)
                         : fmt::format("{:.0f} minutes", seconds / 60);
}

}  // namespace

void Driver::handleFault(const ChannelFault& fault, Time now) {
    if (fault.kind == ChannelFault::Kind::CountLost) {
        interrupt(
            "The printer lost its line count: its board was reset, or another program used the "
            "port.");
    } else {
        problem_ = fmt::format(
            "The printer refused {} however often it was sent. Check the cable and the baud rate.",
            text::quote(fault.command));
        const std::uint64_t line = hasJob() ? sequencer_.job()->position.line : 0;
        failUnreachable(fmt::format("At line {}: {}", line, problem_));
    }
    greet(now);
}

void Driver::handleReading(Time now) {
    unansweredPolls_ = 0;
    events_.emplace_back(heat_.temperatures());
    reportProgress();
    const bool probing = !pending_.quick && pending_.blocker != Blocker::Heat;
    const auto runaway = heat_.findRunaway(probing || dialogue_.firmwareWaits(), now);
    if (!runaway || link_ == Link::Halted) {
        return;
    }
    if (!runaway->emergency) {
        failAndCool(AlarmKind::Runaway, runaway->what, now);
        return;
    }
    raise(AlarmKind::Runaway, runaway->what + ". Switch the printer off now.");
    emergencyStop();
}

void Driver::watchGap(Time now) {
    if (now < gapDeadline()) {
        return;
    }
    interrupt(fmt::format("The printer was out of reach for more than {}.",
                          describe(settings_.timeouts.resumeWithin)));
    if (link_ == Link::Rejoining) {
        greet(now);
    }
}

void Driver::watchSilence(Time now) {
    const bool hot = link_ == Link::Online && heat_.isAnyOn(sequencer_.machine());
    if (now >= silenceDeadline()) {
        problem_ = "The printer does not answer. Check its power and the baud rate.";
        const std::string reason = fmt::format("The printer has not answered for {:.0f} s.",
                                               toSeconds(now - memory_.lastHeard));
        if (hot) {
            raise(AlarmKind::NoTemperatures, reason + " A heater was on: check the printer.");
            failUnreachable(reason);
        } else {
            interrupt(reason);
        }
        greet(now);
        return;
    }

    // A heat wait reports by itself. Any other command that blocks keeps us from asking.
    const bool heating =
        pending_.blocker == Blocker::Heat && now - pending_.sentAt > kLongestBlindness;
    const bool asked = unansweredPolls_ >= kMostUnansweredPolls || heating;
    const bool blind =
        hot && asked && now - std::max(heat_.lastReading(), onlineSince_) > kLongestBlindness;
    if (blind && !coolingOwed_ && !dialogue_.firmwareWaits()) {
        failAndCool(AlarmKind::NoTemperatures, "The printer has stopped reporting temperatures",
                    now);
        heat_ = {};
        heat_.attend(now);
    }
}

void Driver::watchUnattended(Time now) {
    const bool idle = !hasJob() && !holdingPart_;
    const bool working = idle ? heat_.isSelfEmployed() : hasJob() && !isPaused();
    if (link_ != Link::Online || working || coolingOwed_) {
        heat_.attend(now);
        return;
    }
    const Timeouts& after = settings_.timeouts;
    const gcode::MachineState& machine = sequencer_.machine();
    const bool nozzle =
        heat_.nozzleIsOverdue(idle ? after.idleOffAfter : after.pauseCoolAfter, machine, now);
    const bool bed =
        heat_.bedIsOverdue(idle ? after.idleOffAfter : after.bedOffAfter, machine, now);
    if (idle && (nozzle || bed)) {
        raise(AlarmKind::IdleOff,
              fmt::format("The heaters were turned off after {} with nothing to do.",
                          describe(after.idleOffAfter)));
        heat_.attend(now);
        coolDown(now);
        return;
    }
    if (nozzle) {
        coolPausedNozzle();
    }
    if (bed) {
        coolPausedBed(now);
    }
}

/// Whatever keeps the heaters on after they were ordered off, a halt ends it.
void Driver::watchCooling(Time now) {
    const bool online =
        link_ == Link::Online && coolingOwed_ && heat_.isAnyOn(sequencer_.machine());
    const bool greeting = link_ == Link::Greeting && (coolingOwed_ || holdingPart_) &&
                          now - lastWork_ < kGreetingSilence;
    coolingDueSince_ = online || greeting ? std::min(coolingDueSince_, now) : kNever;
    if (coolingDueSince_ != kNever && now - coolingDueSince_ >= kLongestCooling) {
        raise(AlarmKind::Halted,
              "For 5 minutes the printer did not take the order to turn its heaters off.");
        emergencyStop();
    }
}

/// A wait from before the greeting stands between us and the heaters.
void Driver::handleWorkInGreeting(const Reply& reply) {
    const bool forPerson = reply.kind == ReplyKind::BusyForUser;
    if (forPerson && !endedInPlainStop_) {
        // Ending a filament change would purge and move, with nobody there.
        problem_ = "The printer is waiting for a person. Answer it at its display, or reset it.";
    } else if ((coolingOwed_ || holdingPart_) && (forPerson || reply.temperatures)) {
        sendPast("M108");
    }
}

void Driver::coolPausedNozzle() {
    if (hasJob() && dialogue_.firmwareWaits() && !channel_.ready()) {
        // In a filament change the firmware cools the nozzle itself. In M0 it does not, and takes
        // no command, so that wait is ended and becomes a pause of our own.
        if (!waitsInPlainStop()) {
            return;
        }
        const std::string question = dialogue_.question().value_or(Question{}).text;
        sendPast("M108");
        dialogue_ = {};
        dialogue_.ask(question);
    }
    sequencer_.pause(!dialogue_.firmwareWaits());
    sequencer_.enqueue(nozzlesOffScript(sequencer_.machineAfterQueue(), heat_.temperatures()));
    raise(AlarmKind::NozzleOff, fmt::format("The nozzle was turned off after {} of waiting. It is "
                                            "heated again before the print goes on.",
                                            describe(settings_.timeouts.pauseCoolAfter)));
}

void Driver::coolPausedBed(Time now) {
    const std::string waited = describe(settings_.timeouts.bedOffAfter);
    raise(AlarmKind::BedOff,
          fmt::format("The bed was turned off after {} of waiting. The part may have come loose.",
                      waited));
    if (!hasJob()) {
        holdingPart_ = false;
        coolDown(now);
    } else if (dialogue_.firmwareWaits() && !channel_.ready()) {
        // Ending this wait would go on printing, and no other command gets past it.
        interrupt(fmt::format(
            "The printer waited for a person for {}, and was halted to turn the bed off.", waited));
        emergencyStop();
    } else {
        sequencer_.pause(false);
        sequencer_.enqueue(bedOffScript(sequencer_.machineAfterQueue(), heat_.temperatures()));
    }
}

Time Driver::gapDeadline() const {
    const bool away = hasJob() && (link_ == Link::Closed || link_ == Link::Rejoining);
    return away ? memory_.lastHeard + fromSeconds(settings_.timeouts.resumeWithin) : kNever;
}

Time Driver::silenceDeadline() const {
    if (link_ == Link::Greeting || link_ == Link::Identifying) {
        return memory_.lastHeard + kGreetingSilence;
    }
    if (link_ != Link::Online || pending_.blocker == Blocker::Person || dialogue_.firmwareWaits()) {
        return kNever;
    }
    if (firmware_.can("AUTOREPORT_TEMP")) {
        return memory_.lastHeard + kLongestSilence + (pending_.quick ? 0s : pending_.lasts);
    }
    // Without reports, the firmware says nothing while its planner is full.
    const Time busyUntil = std::max(memory_.lastHeard, channel_.meter().plannedUntil());
    return busyUntil + pending_.lasts + (pending_.quick ? kLongestSilence : kSlowCommandSilence);
}

/// The caller greets the printer afresh, if its port is open.
void Driver::interrupt(const std::string& reason) {
    if (hasJob()) {
        endJob(JobOutcome::Interrupted, reason);
        holdPart();
        raise(AlarmKind::Interrupted, reason);
    }
}

void Driver::failAndCool(AlarmKind kind, const std::string& reason, Time now) {
    raise(kind, reason + ". The heaters were turned off.");
    stopJob(JobOutcome::Failed, reason + ".", now);
}

void Driver::failUnreachable(const std::string& reason) {
    endJob(JobOutcome::Failed, reason);
    coolingOwed_ = true;
    // Numbered lines may never get through again, and replies may never come.
    output_ += "\nM108";
    sayLastWords();
}

void Driver::halt(const std::string& cause) {
    if (link_ == Link::Halted) {
        return;
    }
    raise(AlarmKind::Halted, cause + ".");
    endJob(JobOutcome::Failed, cause);
    // Marlin has turned its heaters off. Firmware that only says that it stopped may not have.
    coolingOwed_ = true;
    if (!emergency_) {
        sayLastWords();
    }
    channel_.close();
    sequencer_.reset();
    confirming_.reset();
    breakWaitAt_ = kNever;
    link_ = Link::Halted;
    problem_ = cause + ". Reset the printer or switch it off and on, then connect.";
}

void Driver::raise(AlarmKind kind, const std::string& message) {
    events_.emplace_back(AlarmRaised{kind, message});
}

}  // namespace spinneret::serial
