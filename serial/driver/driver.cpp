#include "serial/driver/driver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view kAutoReport = "AUTOREPORT_TEMP";
constexpr Duration kPollInterval = 1s;
/// Reports that should come each second are polled for if they stop, as after a job's `M155 S0`.
constexpr Duration kReportOverdue = 3s;
constexpr Duration kProgressInterval = 500ms;
constexpr Duration kBreakWaitInterval = 1s;
constexpr Duration kGreetingSilence = 10s;
constexpr Duration kReportingSilence = 30s;
/// Firmware that sends no reports can probe its bed for minutes without a word.
constexpr Duration kPolledSilence = 300s;

/// Repeated, because nothing checks or acknowledges it.
constexpr std::string_view kEmergencyStop = "\nM112\nM112\n";

bool waitsForPerson(const gcode::Command& command) {
    return command.is('M', 0) || command.is('M', 1) || command.is('M', 600);
}

}  // namespace

void Driver::portOpened(Time now) {
    splitter_ = {};
    problem_.clear();
    emergency_ = false;
    greet(now);
}

void Driver::portClosed(const std::string& problem) {
    loseContact(JobOutcome::Interrupted, problem);
    link_ = Link::Closed;
    problem_ = problem;
    output_.clear();
    if (std::exchange(temperatures_, {}) != Temperatures{}) {
        events_.emplace_back(temperatures_);
    }
}

void Driver::receive(std::string_view bytes, Time now) {
    splitter_.feed(bytes, [&](std::string_view line) { handleReply(parseReply(line), now); });
}

void Driver::startJob(std::int64_t id, std::shared_ptr<ByteSource> source) {
    if (link_ != Link::Online || job_) {
        events_.emplace_back(JobEnded{id, JobOutcome::NotStarted, ""});
        return;
    }
    interpreter_.forgetPart();
    job_.emplace(Job{JobFeed(id, std::move(source))});
}

void Driver::pause() {
    if (job_ && !job_->pausedAt) {
        job_->pausedAt = stateAfterQueue();
        if (!job_->allSent) {
            enqueue(parkScript(*job_->pausedAt, machine_));
        }
    }
}

void Driver::resume() {
    if (job_ && job_->pausedAt) {
        if (!job_->allSent) {
            enqueue(returnScript(*job_->pausedAt, stateAfterQueue(), machine_));
        }
        job_->pausedAt.reset();
    }
}

void Driver::stopJob(JobOutcome outcome, const std::string& reason, Time now) {
    const bool onPart = job_ && !job_->allSent;
    endJob(outcome, reason);
    coolDown(now);
    if (onPart) {
        enqueue(parkScript(stateAfterQueue(), machine_));
    }
}

void Driver::coolDown(Time now) {
    coolingOwed_ = true;
    if (link_ != Link::Online) {
        return;
    }
    // What is still queued could heat again, or wait for heat.
    queue_.clear();
    enqueue(coolDownScript(interpreter_.state(), temperatures_));
    queue_.emplace_back(Checkpoint::Cooled);
    confirming_.reset();
    breakWaitAt_ = awaitsHeat_ || awaitsPerson_ ? now : kNever;
}

void Driver::sendCommands(const Script& commands) {
    if (link_ == Link::Online) {
        enqueue(commands);
    }
}

void Driver::emergencyStop() {
    if (link_ == Link::Closed) {
        return;
    }
    output_ += kEmergencyStop;
    emergency_ = true;
    halt("Emergency stop");
}

void Driver::advance(Time now) {
    channel_.tick(now);
    if (const auto fault = channel_.takeFault()) {
        handleFault(*fault, now);
    }
    watchSilence(now);
    if (channel_.ready()) {
        sendNext(now);
    } else if (now >= breakWaitAt_) {
        channel_.breakWait();
        breakWaitAt_ = now + kBreakWaitInterval;
    }
    if (state() != published_.state || problem_ != published_.problem) {
        published_ = {state(), problem_, firmware_.name()};
        events_.emplace_back(published_);
    }
}

Time Driver::deadline() const {
    return std::min({channel_.deadline(), silenceDeadline(), breakWaitAt_,
                     channel_.ready() ? pollDeadline() : kNever});
}

bool Driver::settled() const {
    const bool streaming = job_ && !job_->pausedAt;
    return link_ != Link::Online ||
           (queue_.empty() && !confirming_ && (streaming || channel_.ready()));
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
    if (!job_) {
        return PrinterState::Idle;
    }
    return job_->pausedAt ? PrinterState::Paused : PrinterState::Printing;
}

void Driver::greet(Time now) {
    link_ = Link::Greeting;
    firmware_ = {};
    interpreter_ = {};
    lastHeard_ = now;
    channel_.greet(now);
}

void Driver::handleReply(const Reply& reply, Time now) {
    lastHeard_ = now;
    if (reply.temperatures) {
        temperatures_.update(*reply.temperatures, interpreter_.state().tool);
        events_.emplace_back(temperatures_);
        lastTemperatures_ = now;
    }
    if (reply.kind == ReplyKind::Start) {
        loseContact(JobOutcome::Interrupted, "The printer's board was reset.");
        portOpened(now);
    } else if (link_ == Link::Halted) {
        if (emergency_ && (reply.temperatures || reply.kind == ReplyKind::Ok)) {
            output_ += kEmergencyStop;
        }
    } else if (reply.kind == ReplyKind::Fatal) {
        halt("The firmware stopped: " + text::printable(reply.text));
    } else {
        if (link_ == Link::Identifying) {
            firmware_.read(reply.line);
        }
        channel_.receive(reply, now);
    }
}

void Driver::handleFault(const ChannelFault& fault, Time now) {
    if (fault.kind == ChannelFault::Kind::CountLost) {
        loseContact(JobOutcome::Interrupted,
                    "The printer lost its line count: its board was reset, or another program "
                    "used the port.");
    } else {
        problem_ = fmt::format(
            "The printer refused {} however often it was sent. Check the cable and the baud rate.",
            text::quote(fault.command));
        const std::uint64_t line = job_ ? job_->feed.lineNumber() : 0;
        loseContact(JobOutcome::Failed, fmt::format("At line {}: {}", line, problem_));
        // Numbered lines may never get through again.
        output_ += "\nM104 S0\nM140 S0\nM107\n";
    }
    greet(now);
}

void Driver::watchSilence(Time now) {
    if (now < silenceDeadline()) {
        return;
    }
    if (link_ == Link::Online) {
        problem_ =
            fmt::format("The printer has not answered for {:.0f} s.", toSeconds(now - lastHeard_));
    } else {
        problem_ = "The printer does not answer. Check its power and the baud rate.";
    }
    loseContact(JobOutcome::Interrupted, problem_);
    greet(now);
}

Time Driver::silenceDeadline() const {
    if (link_ == Link::Greeting || link_ == Link::Identifying) {
        return lastHeard_ + kGreetingSilence;
    }
    if (link_ != Link::Online || awaitsPerson_) {
        return kNever;
    }
    const bool talkative = firmware_.can(kAutoReport);
    return lastHeard_ + quietAllowance_ + (talkative ? kReportingSilence : kPolledSilence);
}

Time Driver::pollDeadline() const {
    return lastTemperatures_ + (firmware_.can(kAutoReport) ? kReportOverdue : kPollInterval);
}

void Driver::sendNext(Time now) {
    awaitsHeat_ = false;
    awaitsPerson_ = false;
    breakWaitAt_ = kNever;
    if (link_ == Link::Greeting) {
        link_ = Link::Identifying;
        queue_ = {"M115", "M105", Checkpoint::Identified};
    }
    if (confirming_) {
        reach(*std::exchange(confirming_, std::nullopt), now);
    }
    if (queue_.empty() && now >= pollDeadline()) {
        queue_.emplace_back("M105");
        lastTemperatures_ = now;
    }
    if (queue_.empty() && job_ && !job_->pausedAt && !job_->allSent) {
        sendJobLine(*job_, now);
    }
    if (queue_.empty() || !channel_.ready()) {
        return;
    }
    Step step = std::move(queue_.front());
    queue_.pop_front();
    if (auto* command = std::get_if<std::string>(&step)) {
        transmit(*command, now);
    } else {
        confirming_ = std::get<Checkpoint>(step);
        channel_.confirm(now);
    }
}

void Driver::sendJobLine(Job& job, Time now) {
    try {
        job.allSent = !job.feed.next(jobCommand_);
    } catch (const std::exception& error) {
        stopJob(JobOutcome::Failed, fmt::format("The job cannot be read: {}", error.what()), now);
        return;
    }
    if (job.allSent) {
        // An `ok` means that a move is planned. Only M400's means that it has ended.
        queue_.emplace_back("M400");
        queue_.emplace_back(Checkpoint::JobFinished);
        return;
    }
    if (now >= job.nextProgress) {
        job.nextProgress = now + kProgressInterval;
        events_.emplace_back(JobProgress{job.feed.id(), job.secondsSent});
    }
    job.secondsSent += transmit(jobCommand_, now);
}

double Driver::transmit(std::string& command, Time now) {
    defuseEcho(command);
    const gcode::Command parsed(command);
    const gcode::Effect effect = interpreter_.run(parsed);
    awaitsHeat_ = effect.heat && effect.heat->waits;
    awaitsPerson_ = waitsForPerson(parsed);
    quietAllowance_ = fromSeconds(effect.seconds);
    channel_.send(command, now);
    return effect.seconds;
}

void Driver::reach(Checkpoint checkpoint, Time now) {
    switch (checkpoint) {
        case Checkpoint::Identified:
            link_ = Link::Online;
            problem_.clear();
            if (coolingOwed_) {
                coolDown(now);
            }
            if (firmware_.can(kAutoReport)) {
                queue_.emplace_back("M155 S1");
            }
            break;
        case Checkpoint::JobFinished:
            endJob(JobOutcome::Done, "");
            break;
        case Checkpoint::Cooled:
            coolingOwed_ = false;
            events_.emplace_back(Cooled{});
            break;
    }
}

void Driver::endJob(JobOutcome outcome, const std::string& reason) {
    if (job_) {
        events_.emplace_back(JobProgress{job_->feed.id(), job_->secondsSent});
        events_.emplace_back(JobEnded{job_->feed.id(), outcome, reason});
        job_.reset();
    }
}

void Driver::loseContact(JobOutcome outcome, const std::string& reason) {
    coolingOwed_ = coolingOwed_ || job_.has_value();
    endJob(outcome, reason);
    channel_.close();
    queue_.clear();
    confirming_.reset();
    breakWaitAt_ = kNever;
}

void Driver::halt(const std::string& cause) {
    if (link_ == Link::Halted) {
        return;
    }
    loseContact(JobOutcome::Failed, cause);
    link_ = Link::Halted;
    problem_ = cause + ". Reset the printer or switch it off and on, then connect.";
}

void Driver::enqueue(const Script& script) {
    queue_.insert(queue_.end(), script.begin(), script.end());
}

gcode::MachineState Driver::stateAfterQueue() const {
    gcode::Interpreter ahead = interpreter_;
    for (const Step& step : queue_) {
        if (const auto* command = std::get_if<std::string>(&step)) {
            ahead.run(gcode::Command(*command));
        }
    }
    return ahead.state();
}

}  // namespace spinneret::serial
