// The port opens and closes, and the printer is greeted and identified.
#include <utility>

#include "serial/protocol/timing.h"
#include "serial/session/driver.h"

namespace spinneret::serial {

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
    const bool mayWait = !link_.is(Link::Phase::Handshake) && !link_.is(Link::Phase::Halted) &&
                         !booted && (thermal_.isCooling() || thermal_.isHoldingPart());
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

}  // namespace spinneret::serial
