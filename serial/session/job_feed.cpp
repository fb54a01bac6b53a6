#include "serial/session/job_feed.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/gcode/pause.h"
#include "serial/firmware/commands.h"
#include "serial/session/expansion.h"

namespace spinneret::serial {
namespace {

/// A person's own pause code, with its parking, is no longer than this.
constexpr std::size_t kLinesOfPauseCode = 40;
/// Enough for the settings and thumbnails that a slicer puts at the end.
constexpr std::size_t kLinesOfTrailer = 20'000;

gcode::Command commandOf(std::string_view line, std::string& cleaned) {
    const bool isCommand = gcode::cleanLine(line, cleaned) == gcode::LineKind::Command;
    return isCommand ? gcode::Command(cleaned) : gcode::Command();
}

bool holdsPause(std::string_view line) {
    std::string cleaned;
    return gcode::isPauseLine(line) ||
           gcode::pauseIn(commandOf(line, cleaned)) != gcode::Pause::None;
}

}  // namespace

void JobFeed::open(std::shared_ptr<SeekableSource> source) {
    file_.emplace(std::move(source), sendState_.job->position);
    command_.clear();
}

void JobFeed::close() {
    file_.reset();
    command_.clear();
    cancelled_.clear();
}

bool JobFeed::readLine() {
    JobPlace& job = *sendState_.job;
    const auto line = file_->next();
    if (!line) {
        return false;
    }
    const gcode::LineKind kind = gcode::cleanLine(*line, command_);
    if (kind == gcode::LineKind::TooLong) {
        throw InputError(fmt::format("line {} is too long for Marlin", file_->position().line));
    }
    if (kind != gcode::LineKind::Command) {
        job.labels.take(gcode::readLabel(*line));
        takeOtherLine(kind, *line);
        return true;
    }
    job.labels.take(gcode::readCommandLabel(command_));
    offsets_.apply(command_, sendState_.machine, machine_);
    noteHeat();
    if (job.skippedMoves || isCancelled()) {
        for (std::string& step :
             excludeObject(job.skippedMoves, sendState_.machine, command_, isCancelled())) {
            const bool fromJob = step == command_;
            sendState_.queue.push_back({Step::Kind::Command, std::move(step), 0, fromJob});
        }
        pass();
    }
    return true;
}

void JobFeed::pass() {
    sendState_.job->position = file_->position();
    command_.clear();
}

bool JobFeed::movesAgain() {
    std::size_t seen = 0;
    std::string cleaned;
    const auto moves = [&](std::string_view line) {
        const gcode::Command command = commandOf(line, cleaned);
        return gcode::Interpreter().run(command).move || ++seen == kLinesOfTrailer;
    };
    try {
        return !command_.empty() || file_->holdsAhead(kLinesOfTrailer, moves);
    } catch (const std::exception&) {
        return true;
    }
}

/// `@resume` does nothing, because a paused job never reaches it.
void JobFeed::takeOtherLine(gcode::LineKind kind, std::string_view line) {
    if (gcode::isPauseLine(line)) {
        sendState_.queue.push_back(hostPauseFor(line, true));
    } else if (gcode::isPauseComment(line)) {
        if (!file_->holdsAhead(kLinesOfPauseCode, holdsPause)) {
            sendState_.queue.push_back(hostPauseFor("", true));
        }
    } else if (kind == gcode::LineKind::Host &&
               gcode::readHostCommand(line) == gcode::HostCommand::Cancel) {
        sendState_.queue.push_back({Step::Kind::CancelAsked});
    } else {
        // The job's place is that of its last command.
        command_.clear();
        return;
    }
    pass();
}

void JobFeed::noteHeat() {
    if (!maySetHeat(command_)) {
        return;
    }
    JobPlace& job = *sendState_.job;
    gcode::MachineState own = sendState_.machine;
    own.nozzleTargets = job.nozzleTargets;
    gcode::Interpreter interpreter(own);
    const auto heat = interpreter.run(gcode::Command(command_)).heat;
    job.nozzleTargets = interpreter.state().nozzleTargets;
    if (heat && heat->heater == gcode::Heater::Nozzle) {
        bool& awaited = job.awaitedHeat.at(heat->tool);
        awaited =
            (awaited || heat->waits) && job.nozzleTargets.at(heat->tool) >= own.coldestExtrusion;
    }
}

bool JobFeed::isCancelled() const {
    const gcode::Labels& labels = sendState_.job->labels;
    return std::ranges::any_of(std::array{labels.numbered, labels.commented}, [&](auto key) {
        const auto found = cancelled_.find(key);
        return found != cancelled_.end() && labels.isIn(key) &&
               file_->position().line <= found->second;
    });
}

}  // namespace spinneret::serial
