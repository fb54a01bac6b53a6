#include "serial/sim/marlin.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "serial/sim/texts.h"

namespace spinneret::serial::sim {

using namespace std::chrono_literals;

Marlin::Marlin(const Options& options, Time now)
    : options_(options),
      intake_(output_, options.build.emergencyParser,
              [this](const gcode::Command& command) { actEarly(command); }),
      heaters_(options.build, options.speed) {
    reboot(now);
}

bool Marlin::receive(char byte, Time now) {
    now_ = now;
    return killed_ || intake_.receive(byte);
}

void Marlin::run(Time now) {
    now_ = now;
    while (!killed_) {
        intake_.readLines();
        if (killed_ || (!running_ && intake_.queue().empty())) {
            break;
        }
        if (!running_) {
            running_ = std::exchange(ranOut_, false) ? startFilamentChange(" filament_runout 0")
                                                     : start(intake_.queue().front(), now);
            nextBusy_ = busyInterval_ > 0s ? now + busyInterval_ : kNever;
        }
        planBlocks(*running_, now);
        if (killed_ || running_->until > now) {
            break;
        }
        finish(*running_, now);
    }
    if (!killed_) {
        report(now);
    }
}

Time Marlin::nextWake() const {
    if (killed_) {
        return kNever;
    }
    return std::min({running_ ? running_->until : kNever, nextReport_, nextBusy_, nextHeatReport_,
                     nextWait_, shutdownAt()});
}

void Marlin::reboot(Time now) {
    intake_.reset();
    planner_.stop(now);
    heaters_.turnOff(now);
    interpreter_ = {};
    limits_ = {};
    running_.reset();
    killed_ = false;
    inactivityLimit_ = {};
    motorHold_ = 120s;
    busyInterval_ = options_.build.keepAlive ? 2s : 0s;
    nextReport_ = kNever;
    nextBusy_ = kNever;
    nextHeatReport_ = kNever;
    nextWait_ = options_.build.sendsWait ? now + 1s : kNever;
    if (options_.build.bootBanner) {
        output_ += bootText();
    }
}

void Marlin::kill(std::string_view cause, Time now) {
    if (killed_) {
        return;
    }
    output_ += fmt::format("{}\nError:Printer halted. kill() called!\n", cause);
    output_ += options_.build.hostActions ? "//action:poweroff\n" : "";
    heaters_.turnOff(now);
    planner_.stop(now);
    killed_ = true;
}

void Marlin::planBlocks(Running& running, Time now) {
    for (; running.blocksLeft > 0; --running.blocksLeft) {
        running.until = planner_.roomAt(now);
        if (running.until > now) {
            return;
        }
        planner_.add(running.move.from, running.move.to, running.blockTime, now);
        lastActivity_ = planner_.stillAt(now);
    }
}

void Marlin::finish(const Running& running, Time now) {
    if (running.heatedTool || running.changesFilament) {
        lastActivity_ = std::max(lastActivity_, now);
    }
    output_ += running.answer;
    if (running.sendsOk && options_.build.advancedOk) {
        const auto number = intake_.queue().front().number;
        output_ +=
            fmt::format("ok{} P{} B{}\n", number ? fmt::format(" N{}", *number) : "",
                        planner_.freeBlocks(now), Intake::kQueueSlots - intake_.queue().size());
    } else if (running.sendsOk) {
        output_ += "ok\n";
    }
    if (running.fromQueue) {
        intake_.queue().pop_front();
    }
    running_.reset();
    nextBusy_ = kNever;
    nextHeatReport_ = kNever;
    nextWait_ = options_.build.sendsWait ? now + 1s : kNever;
}

void Marlin::report(Time now) {
    const bool heating = running_ && running_->heatedTool;
    if (now >= nextReport_) {
        output_ += heating ? "" : heaters_.report(state().tool, now) + "\n";
        nextReport_ = now + reportInterval_;
    }
    if (running_ && now >= nextBusy_) {
        output_ += running_->forUser ? "echo:busy: paused for user\n" : "echo:busy: processing\n";
        nextBusy_ = now + busyInterval_;
    }
    if (heating && now >= nextHeatReport_) {
        const double left = toSeconds(running_->until - now) * options_.speed;
        output_ += fmt::format("{} W:{}\n", heaters_.report(*running_->heatedTool, now),
                               now < running_->inRangeFrom ? "?" : fmt::format("{:.0f}", left));
        nextHeatReport_ = now + 1s;
    }
    if (now >= nextWait_) {
        output_ += intake_.isIdle() ? "wait\n" : "";
        nextWait_ = now + 1s;
    }
    if (now >= shutdownAt()) {
        const std::string current = intake_.queue().empty() ? "" : intake_.queue().front().command;
        kill("Error:!! KILL caused by too much inactive time - current command: " + current, now);
    }
}

/// A heat wait and a filament change keep restarting the timer. A dwell and M0 do not.
Time Marlin::shutdownAt() const {
    const bool restarted = running_ && (running_->heatedTool || running_->changesFilament);
    return inactivityLimit_ > 0s && !restarted ? lastActivity_ + inactivityLimit_ : kNever;
}

void Marlin::actEarly(const gcode::Command& command) {
    const int code = command.number();
    if (code == 112) {
        if (observer_ && !killed_) {
            observer_("M112", false);
        }
        kill("echo:M112 Shutdown", now_);
    } else if (code == 410) {
        if (const auto stoppedAt = planner_.stop(now_)) {
            placeHead(*stoppedAt);
        }
    } else if (running_ && (running_->forUser || (code == 108 && running_->heatedTool))) {
        releaseWait(command, *running_);
    }
}

void Marlin::releaseWait(const gcode::Command& command, Running& running) {
    const bool answered = command.number() == 876;
    if (!running.changesFilament || (running.inPurgeMenu && answered && command.value('S') == 1)) {
        running.until = now_;
    } else if (!std::exchange(running.inPurgeMenu, true) || answered) {
        output_ += promptText("Paused", {"PurgeMore", "Continue"});
    }
}

Duration Marlin::scaled(double seconds) const {
    return fromSeconds(seconds / options_.speed);
}

}  // namespace spinneret::serial::sim
