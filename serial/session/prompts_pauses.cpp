// Pauses that the firmware announces or the job asks for, and who holds the print in each.
#include <algorithm>

#include "serial/session/expansion.h"
#include "serial/session/prompts.h"

namespace spinneret::serial {

void Prompts::takeAction(HostPrompts::Action action, Time now) {
    using Action = HostPrompts::Action;
    if (!sequencer_.job()) {
        // It is about a print from the printer's own card, or about nothing.
        hostPrompts_.goOn(false);
        return;
    }
    const OwnPause own = firmware_.ownPause();
    // Whatever it calls itself, a firmware that announces M601 is resumed by M602.
    const bool answersPark = state_.sent == gcode::Pause::Park && !state_.refused;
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
    const gcode::Pause pause = gcode::pauseIn(command);
    state_.sent = gcode::Pause::None;
    if (state_.waited && !state_.refused) {
        return;
    }
    if (pause == gcode::Pause::TimedStop) {
        const double left = gcode::waitSeconds(command) - toSeconds(now - pauseSentAt_);
        if (state_.refused || (!firmware_.traits().reportsUnknown && left > 0)) {
            sequencer_.sendFirst(
                Step{Step::Kind::Dwell, "", state_.refused ? gcode::waitSeconds(command) : left});
        }
    } else if (pause == gcode::Pause::Park && firmware_.ownPause() == OwnPause::Paused &&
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

}  // namespace spinneret::serial
