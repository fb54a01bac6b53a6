#include <fmt/core.h>

#include <algorithm>

#include "serial/firmware/scripts.h"
#include "serial/session/driver.h"

namespace spinneret::serial {

void Driver::holdPart() {
    holdingPart_ = true;
}

void Driver::startJob(std::int64_t id, std::shared_ptr<SeekableSource> source,
                      const std::optional<Recovery>& recovery) {
    if (link_ != Link::Online || hasJob()) {
        events_.emplace_back(JobEnded{id, JobOutcome::NotStarted});
        return;
    }
    holdingPart_ = false;
    dialogue_ = {};
    memory_.lastEnd.reset();
    memory_.resentInJob = false;
    publishedPause_ = false;
    jobSpeedFactor_ = 1;
    nextProgress_ = {};
    sequencer_.startJob(id, std::move(source), recovery);
}

void Driver::cancelObjects(std::int64_t job, CancelledObjects objects) {
    if (hasJob() && sequencer_.job()->id == job) {
        sequencer_.cancelObjects(std::move(objects));
    }
}

void Driver::showProgress(std::int64_t job, const Readout& readout) {
    if (hasJob() && sequencer_.job()->id == job) {
        if (firmware_.lacks("BUILD_PERCENT")) {
            display_.noteUnknown(gcode::Command("M73"));
        }
        display_.show(readout);
    }
}

void Driver::pause(Time now) {
    heat_.attend(now);
    sequencer_.pause(!dialogue_.firmwareWaits());
}

void Driver::resume(Time now) {
    heat_.attend(now);
    if (dialogue_.prompt() && dialogue_.firmwareWaits()) {
        answer(dialogue_.onwardChoice(), now);
    } else if (dialogue_.firmwareWaits()) {
        sendPast("M108");
    }
    dialogue_.goOn(!channel_.ready());
    sequencer_.resume();
}

void Driver::answer(std::size_t choice, Time now) {
    if (!dialogue_.prompt()) {
        resume(now);
        return;
    }
    heat_.attend(now);
    dialogue_.closePrompt();
    const std::string command = fmt::format("M876 S{}", choice);
    if (memory_.emergencyParser) {
        sendPast(command);
    } else if (dialogue_.firmwareWaits() && !channel_.ready()) {
        // M876 would only queue behind the command that waits for it.
        sendPast("M108");
    } else {
        sequencer_.enqueue({command});
    }
}

void Driver::cancel(Time now) {
    stopJob(JobOutcome::Cancelled, "", now);
}

void Driver::coolDown(Time now) {
    coolingOwed_ = true;
    if (link_ != Link::Online) {
        return;
    }
    // What is still queued could heat again, or wait for heat.
    sequencer_.clearQueue();
    confirming_.reset();
    enqueueHeatersOff();
    sequencer_.enqueue(unguardScript());
    sequencer_.enqueueCheckpoint(Step::Kind::Cooled);
    const bool blocked = pending_.blocker != Blocker::Nothing || dialogue_.firmwareWaits();
    breakWaitAt_ = blocked ? now : kNever;
}

void Driver::sendCommands(const Script& commands, Time now) {
    if (link_ != Link::Online) {
        return;
    }
    heat_.attend(now);
    for (const std::string& command : commands) {
        const gcode::Command parsed(command);
        const bool urgent = parsed.is('M', 108) || parsed.is('M', 410) || parsed.is('M', 876);
        if (urgent && !channel_.ready()) {
            terminal_.add(true, command, now);
            sendPast(command);
        } else {
            sequencer_.enqueue({command});
        }
    }
}

void Driver::sendInKnownModes(const Script& commands, Time now) {
    sendCommands(inKnownModes(commands, sequencer_.machineAfterQueue()), now);
}

void Driver::emergencyStop() {
    if (link_ == Link::Closed) {
        // It cannot be told, but its print must not go on when it is back.
        endJob(JobOutcome::Failed, "Emergency stop");
        coolingOwed_ = true;
        return;
    }
    // Repeated, because nothing checks or acknowledges it.
    output_ += "\nM112\nM112\n";
    emergency_ = true;
    halt("Emergency stop");
}

void Driver::prepareToLeave(Time now) {
    if (hasJob() || holdingPart_ || heat_.isSelfEmployed()) {
        return;
    }
    const gcode::MachineState commanded = sequencer_.machineAfterQueue();
    const bool told = commanded.bedTarget > 0 || std::ranges::max(commanded.nozzleTargets) > 0;
    if (!coolingOwed_ && (told || heat_.isAnyOn(commanded))) {
        coolDown(now);
    }
}

void Driver::sayLastWords() {
    if (coolingOwed_ && link_ != Link::Closed) {
        output_ += "\nM104 S0\nM140 S0\n";
    }
}

bool Driver::settled() const {
    const bool streaming = hasJob() && !isPaused();
    return link_ != Link::Online ||
           (sequencer_.agenda().queue.empty() && (streaming || channel_.ready()));
}

void Driver::stopJob(JobOutcome outcome, const std::string& reason, Time now) {
    const auto& job = sequencer_.job();
    const bool running = job && link_ == Link::Online;
    const bool parked = job && job->pausedAt && job->parked && sequencer_.agenda().queue.empty();
    // A wait that blocks ends with the nozzle on the part. One that does not has parked it.
    const bool blocked = !channel_.ready();
    const bool onPart =
        running && !job->allSent && !parked && (blocked || !dialogue_.firmwareWaits());
    const bool rejoining = link_ == Link::Rejoining;
    endJob(outcome, reason);
    holdingPart_ = false;
    coolDown(now);
    dialogue_.goOn(blocked);
    if (rejoining) {
        greet(now);
    }
    if (onPart) {
        sequencer_.enqueue(parkScript(sequencer_.machineAfterQueue(), settings_.machine));
    }
    if (const Script& own = settings_.script(Occasion::Cancel);
        running && !own.empty() && outcome == JobOutcome::Cancelled) {
        sequencer_.enqueue(own);
        enqueueHeatersOff();
    }
}

void Driver::endJob(JobOutcome outcome, const std::string& reason) {
    if (!hasJob()) {
        return;
    }
    const JobPlace& job = *sequencer_.job();
    const gcode::MachineState& machine = sequencer_.machine();
    // A firmware that has paused by itself has taken the nozzle to a height of its own.
    endedInPlainStop_ = waitsInPlainStop();
    const bool takenAway = dialogue_.firmwareWaits() || pending_.blocker == Blocker::Person;
    const bool heightKnown = machine.located[2] && (endedInPlainStop_ || !takenAway);
    const double z = machine.machinePosition().z;
    memory_.lastEnd = {job.id, outcome, reason, job.position.line,
                       heightKnown ? std::optional(z) : std::nullopt};
    reportProgress();
    lastDisplay_ = {};
    display_.showEnd(outcome == JobOutcome::Done || outcome == JobOutcome::Ejected);
    events_.emplace_back(*memory_.lastEnd);
    journalOutdated_ = true;
    sequencer_.dropJob();
}

void Driver::enqueueHeatersOff() {
    const gcode::MachineState machine = sequencer_.machineAfterQueue();
    sequencer_.enqueue(nozzlesOffScript(machine, heat_.temperatures()));
    sequencer_.enqueue(bedOffScript(machine, heat_.temperatures()));
    sequencer_.enqueue({"M107"});
}

bool Driver::waitsInPlainStop() const {
    const gcode::Command newest(channel_.newestCommand());
    return !channel_.ready() && (newest.is('M', 0) || newest.is('M', 1));
}

bool Driver::isPaused() const {
    return hasJob() && (sequencer_.job()->pausedAt || dialogue_.firmwareWaits());
}

}  // namespace spinneret::serial
