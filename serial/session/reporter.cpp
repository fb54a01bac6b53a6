#include "serial/session/reporter.h"

#include <fmt/core.h>

#include <utility>

namespace spinneret::serial {
namespace {

constexpr Duration kProgressInterval = std::chrono::milliseconds(500);

/// Returns whether that has changed it.
bool update(auto& field, const auto& value) {
    const bool differs = field != value;
    if (differs) {
        field = value;
    }
    return differs;
}

}  // namespace

std::string describeSeconds(double seconds) {
    return seconds < 180 ? fmt::format("{:g} s", seconds)
                         : fmt::format("{:.0f} minutes", seconds / 60);
}

PrinterState Reporter::state() const {
    if (link_.is(Link::Phase::Closed)) {
        return PrinterState::Offline;
    }
    if (link_.is(Link::Phase::Halted)) {
        return PrinterState::Error;
    }
    if (!link_.isOnline()) {
        return PrinterState::Connecting;
    }
    if (!sequencer_.job() && !activity_.hasCardPrint()) {
        return PrinterState::Idle;
    }
    const bool cardPaused =
        activity_.kind() == LocalActivity::Kind::PausedCardPrint || prompts_.firmwareHolds();
    const bool paused = sequencer_.job() ? prompts_.isPaused() : cardPaused;
    return paused ? PrinterState::Paused : PrinterState::Printing;
}

void Reporter::publish(bool cooling) {
    const auto& job = sequencer_.job();
    const bool online = link_.isOnline();
    const bool free = online && !job;
    // A command given now would lie in wait, and run once the print goes on.
    const bool waits = prompts_.firmwareHolds() || streamer_.inFlight().blocker == Blocker::Person;

    Status& status = published_;
    bool changed = updateFirmware();
    changed |= update(status.state, state());
    changed |= update(status.problem, link_.problem());
    changed |= update(status.question, online ? question(cooling) : std::nullopt);
    changed |= update(status.firmwareWaits, online && (job ? waits : prompts_.firmwareHolds()));
    changed |= update(status.card, free ? activity_.card().print() : std::nullopt);
    changed |= update(status.busy, free ? describeBusy() : "");
    changed |= update(status.heatedByHand,
                      free && !waits && activity_.kind() == LocalActivity::Kind::Heat);
    changed |= update(status.bedInDoubt, free && activity_.putsBedInDoubt());
    if (changed) {
        tell(status);
    }
    if (job && update(publishedPause_, prompts_.isPaused())) {
        tell(JobPaused{job->id, prompts_.isPaused()});
    }
}

/// To turn the heaters off, we break any wait that we can, so nobody need be asked.
std::optional<Question> Reporter::question(bool cooling) const {
    auto question = prompts_.question();
    return question && cooling && !question->atPrinter ? std::nullopt : question;
}

std::string_view Reporter::describeBusy() const {
    const bool waits = prompts_.firmwareHolds() && !activity_.hasCardPrint();
    return waits ? "It is waiting for a person, and takes no commands until then."
                 : activity_.describe();
}

bool Reporter::updateFirmware() {
    const auto dialect =
        firmware_.traits().detected ? std::optional(firmware_.dialect()) : std::nullopt;
    bool changed = update(published_.dialect, dialect);
    if (update(firmwareRevision_, firmware_.revision()) || changed) {
        changed |= update(published_.firmware, firmware_.name());
        changed |= update(published_.warnings,
                          dialect ? firmware_.warnings() : std::vector<std::string>());
        changed |= update(published_.unsupported,
                          dialect ? firmware_.unsupported() : std::map<Feature, std::string>());
    }
    return changed;
}

void Reporter::beginJob() {
    publishedPause_ = false;
    jobSpeedFactor_ = 1;
    nextProgress_ = {};
}

void Reporter::takeOverJob() {
    jobSpeedFactor_ = sequencer_.machine().speedFactor;
}

void Reporter::noteSent(const Sequencer::Next& next, Time now) {
    if (next.fromJob && !next.effect.move && setsSpeedFactor(gcode::Command(next.command))) {
        jobSpeedFactor_ = sequencer_.machine().speedFactor;
    }
    if (sequencer_.job() && now >= nextProgress_) {
        nextProgress_ = now + kProgressInterval;
        tellProgress();
    }
}

void Reporter::tellProgress() {
    if (const auto& job = sequencer_.job()) {
        const double pace =
            prompts_.isPaused() ? 0 : sequencer_.machine().speedFactor / jobSpeedFactor_;
        tell(JobProgress{job->id, job->allSent ? JobProgress::kAllSent : job->position.line, pace});
    }
}

}  // namespace spinneret::serial
