#include "serial/session/job_control.h"

#include <utility>

#include "serial/firmware/scripts.h"

namespace spinneret::serial {

void JobControl::start(std::int64_t id, std::shared_ptr<SeekableSource> source,
                       std::optional<Recovery> recovery) {
    const bool busy =
        parts_.activity.kind() > LocalActivity::Kind::Heat || parts_.prompts.firmwareHolds();
    if (!parts_.link.isOnline() || parts_.sequencer.job() || busy) {
        parts_.reporter.tell(JobEnded{id, JobOutcome::NotStarted});
        return;
    }
    parts_.thermal.holdPart(false);
    parts_.prompts.beginJob();
    const auto last = std::exchange(parts_.recorder.lastEnd(), std::nullopt);
    if (recovery && last && last->job == id) {
        recovery->retracted = last->retracted;
    }
    parts_.streamer.noteJobStarted();
    parts_.reporter.beginJob();
    parts_.sequencer.startJob(id, std::move(source), recovery);
}

void JobControl::forgetRetraction() {
    if (auto& last = parts_.recorder.lastEnd(); last && last->retracted > 0) {
        last->retracted = 0;
        parts_.recorder.outdate();
    }
}

void JobControl::takeOver(std::int64_t job, std::shared_ptr<SeekableSource> source) {
    using Found = Recorder::Found;
    const Found found = parts_.recorder.restore(job, std::move(source));
    if (found == Found::Running || found == Found::RunningBeforeReboot) {
        parts_.reporter.takeOverJob();
        parts_.poller.outdateLimits();
        if (found == Found::RunningBeforeReboot) {
            interrupt("The server's machine was restarted during this print.");
        }
        return;
    }

    std::optional<JobEnded>& end = parts_.recorder.lastEnd();
    if (found == Found::Nothing) {
        end = {job, JobOutcome::Interrupted,
               "Spinneret stopped, and lost its record of this print."};
        parts_.sequencer.activeOutputs().shutdownArmed = true;
    } else if (!end || end->job != job) {
        end = {job, JobOutcome::NotStarted};
    }
    parts_.reporter.tell(*end);
    if (end->outcome == JobOutcome::Interrupted) {
        parts_.thermal.holdPart(true);
        parts_.reporter.raise(AlarmKind::Interrupted, end->reason);
    } else if (end->outcome == JobOutcome::Failed || end->outcome == JobOutcome::Cancelled) {
        parts_.thermal.oweCooling();
    }
}

void JobControl::reach(Step::Kind checkpoint, Time now) {
    Sequencer& sequencer = parts_.sequencer;
    if (checkpoint == Step::Kind::StartDue && parts_.activity.hasCardPrint()) {
        sequencer.clearQueue();
        end(JobOutcome::NotStarted, "");
    } else if (checkpoint == Step::Kind::CancelAsked) {
        stop(JobOutcome::Cancelled, "The job cancelled itself.", now);
    } else if (checkpoint == Step::Kind::PowerCutDue) {
        sequencer.expectPowerCut();
    } else if (checkpoint == Step::Kind::EjectionDue) {
        sequencer.eject();
    } else if (checkpoint == Step::Kind::JobFinished || checkpoint == Step::Kind::JobEjected) {
        parts_.streamer.noteJobFinished();
        // A fan that the end code leaves on is still ours to turn off.
        sequencer.activeOutputs() = {.otherFans = sequencer.activeOutputs().otherFans};
        // After a pause, even one that came too late, the next job must not start by itself.
        const bool cleared =
            checkpoint == Step::Kind::JobEjected && sequencer.job() && !sequencer.job()->pausedAt;
        end(cleared ? JobOutcome::Ejected : JobOutcome::Done, "");
        parts_.prompts.giveUp();
    }
}

void JobControl::stop(JobOutcome outcome, const std::string& reason, Time now) {
    Sequencer& sequencer = parts_.sequencer;
    const auto& job = sequencer.job();
    const bool running = job && parts_.link.isOnline();
    const bool suspended = sequencer.isSuspended();
    const bool parked = job && job->pausedAt && job->parked && sequencer.sendState().queue.empty();
    // A wait that blocks ends with the nozzle on the part. One that does not has parked it.
    const bool takenAway =
        suspended || (parts_.prompts.firmwareHolds() && !parts_.prompts.isBlocked());
    const bool onPart = running && !job->allSent && !parked && !takenAway;
    end(outcome, reason);
    parts_.thermal.holdPart(false);
    parts_.thermal.coolDown(now);
    parts_.prompts.giveUp();
    if (const std::string_view abort = parts_.firmware.profile().abort;
        running && suspended && !abort.empty()) {
        sequencer.sendFirst(Script{std::string(abort)});
    }
    if (onPart) {
        sequencer.enqueue(parkScript(sequencer.machineAfterQueue(), parts_.settings.machine));
    }
    if (const Script& own = parts_.settings.script(ScriptHook::Cancel);
        running && !own.empty() && outcome == JobOutcome::Cancelled) {
        sequencer.enqueue(own);
        parts_.thermal.enqueueHeatersOff();
    }
}

void JobControl::fail(AlarmKind kind, const std::string& reason, Time now) {
    parts_.reporter.raise(kind, reason + ". The heaters were turned off.");
    stop(JobOutcome::Failed, reason + ".", now);
}

void JobControl::failUnreachable(const std::string& reason) {
    end(JobOutcome::Failed, reason);
    parts_.thermal.oweCooling();
    // Numbered lines may never get through again, and replies may never come.
    if (const std::string_view breakWait = parts_.firmware.profile().breakWait;
        !breakWait.empty()) {
        parts_.link.writeUnchecked({std::string(breakWait)});
    }
    sendHeatersOffUnchecked();
}

void JobControl::interrupt(const std::string& reason) {
    if (hasMotionEnded()) {
        end(JobOutcome::Done, "");
    } else if (parts_.sequencer.job()) {
        end(JobOutcome::Interrupted, reason);
        parts_.thermal.holdPart(true);
        parts_.reporter.raise(AlarmKind::Interrupted, reason);
    }
}

void JobControl::halt(const std::string& cause) {
    if (parts_.link.is(Link::Phase::Halted)) {
        return;
    }
    parts_.reporter.raise(AlarmKind::Halted, cause + ".");
    const bool done = hasMotionEnded();
    end(done ? JobOutcome::Done : JobOutcome::Failed, done ? "" : cause);
    // Marlin has turned its heaters off. Firmware that only says that it stopped may not have.
    parts_.thermal.oweCooling();
    if (!parts_.link.isInEmergency()) {
        sendHeatersOffUnchecked();
    }
    parts_.link.halt(cause);
    parts_.sequencer.reset();
    parts_.prompts.forget();
}

void JobControl::emergencyStop() {
    if (parts_.link.is(Link::Phase::Closed)) {
        end(JobOutcome::Failed, "Emergency stop");
        parts_.thermal.oweCooling();
        return;
    }
    parts_.link.emergencyStop();
    halt("Emergency stop");
}

void JobControl::sendHeatersOffUnchecked() {
    if (parts_.thermal.isCooling() && !parts_.link.is(Link::Phase::Closed)) {
        parts_.link.writeUnchecked(uncheckedOffScript(parts_.sequencer.activeOutputs()));
    }
}

bool JobControl::hasMotionEnded() const {
    return parts_.sequencer.job() && parts_.sequencer.job()->motionEnded;
}

void JobControl::end(JobOutcome outcome, const std::string& reason) {
    if (!parts_.sequencer.job()) {
        return;
    }
    const JobPlace& job = *parts_.sequencer.job();
    const gcode::MachineState& machine = parts_.sequencer.machine();
    // A firmware that has paused by itself has taken the nozzle to a height of its own.
    endedInStop_ = parts_.prompts.waitsInStop();
    const bool takenAway =
        parts_.prompts.firmwareHolds() || parts_.streamer.inFlight().blocker == Blocker::Person;
    const bool heightKnown = machine.located[2] && (endedInStop_ || !takenAway);
    const double z = machine.machinePosition().z;
    // In mid-print the planner holds moves that were never made.
    const bool atRest = job.pausedAt && !takenAway && parts_.sequencer.sendState().queue.empty();
    const double retracted = atRest ? machine.retracted.at(machine.tool) : 0;
    const JobEnded ended{job.id,
                         outcome,
                         reason,
                         job.position.line,
                         heightKnown ? std::optional(z) : std::nullopt,
                         retracted <= kLongestRetraction ? retracted : 0};
    parts_.reporter.tellProgress();
    parts_.reporter.tell(ended);
    parts_.poller.showEnd(outcome == JobOutcome::Done || outcome == JobOutcome::Ejected);
    parts_.recorder.lastEnd() = ended;
    parts_.recorder.outdate();
    parts_.sequencer.dropJob();
}

}  // namespace spinneret::serial
