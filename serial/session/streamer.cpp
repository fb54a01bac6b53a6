#include "serial/session/streamer.h"

#include <numeric>
#include <utility>

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

/// With an emergency parser no slot need stay free, and lines may wait in the receive buffer.
constexpr std::int64_t kLinesInReceiveBuffer = 2;
constexpr Duration kLongestSilence = 30s;
/// Firmware that sends no reports can probe its bed for minutes without a word.
constexpr Duration kSlowCommandSilence = 300s;

}  // namespace

void Streamer::assumeNewestInFlight() {
    const gcode::Command newest(link_.channel().newestCommand());
    const gcode::Effect effect = gcode::Interpreter().run(newest);
    inFlight_.blocker = blockerOf(newest, effect);
    inFlight_.setsHeat = effect.heat.has_value();
}

bool Streamer::noteResends() {
    const std::uint64_t resends = link_.channel().meter().resends();
    if (std::exchange(resendsSeen_, resends) == resends) {
        return false;
    }
    caution_ = {true, true};
    return true;
}

void Streamer::noteJobStarted() {
    caution_.resentInJob = false;
}

void Streamer::noteJobFinished() {
    caution_.cautious = caution_.resentInJob;
}

bool Streamer::hasRoomAhead() const {
    const std::int64_t slots = link_.channel().meter().queueSlots();
    const std::int64_t mostLines =
        firmware_.traits().emergencyParser ? slots + kLinesInReceiveBuffer : slots - 1;
    return inFlight_.sentAhead && link_.channel().hasRoom(mostLines);
}

const Sequencer::Next* Streamer::peek(bool jobMayGo) {
    const Sequencer::Next* next = sequencer_.peek(jobMayGo);
    const Channel& channel = link_.channel();
    const bool mayLeave =
        next != nullptr && (channel.ready() || (mayFollow(*next) && channel.fits(next->command)));
    return mayLeave ? next : nullptr;
}

void Streamer::send(const Sequencer::Next& next, Time now) {
    if (next.kind != Step::Kind::Command) {
        confirm(now);
        sequencer_.commit();
        return;
    }
    const auto& move = next.effect.move;
    const double seconds = next.effect.seconds / (move ? sequencer_.machine().speedFactor : 1);
    inFlight_ = {.blocker = next.blocker,
                 .quick = move || next.command == kAskTemperatures,
                 .sentAhead = mayFollow(next),
                 .sentAt = now,
                 .lasts = fromSeconds(seconds),
                 .fromJob = next.fromJob,
                 .setsHeat = next.effect.heat.has_value(),
                 .extrudes = move && move->extrudes(),
                 .feeds = move && move->filament > 0};
    if (move) {
        recentMoves_.at(moves_++ % recentMoves_.size()) = inFlight_.lasts;
    }
    lastSentAhead_ = inFlight_.sentAhead ? now : lastSentAhead_;
    if (!next.fromJob && !isHousekeeping(next.command)) {
        link_.terminal().add(true, next.command, now);
    }
    link_.channel().send(next.command, move ? std::optional(seconds) : std::nullopt, now);
    sequencer_.commit();
}

void Streamer::confirm(Time now) {
    inFlight_.sentAt = now;
    link_.channel().confirm(now);
}

Time Streamer::answerDueBy(bool slow) const {
    if (inFlight_.blocker == Blocker::Person || inFlight_.blocker == Blocker::Pin) {
        return kNever;
    }
    if (firmware_.reportsTemperatures() && !slow) {
        return link_.lastHeard() + kLongestSilence + (inFlight_.quick ? 0s : inFlight_.lasts);
    }
    // Without reports, the firmware says nothing while its planner is full.
    const Duration planned = std::accumulate(recentMoves_.begin(), recentMoves_.end(), Duration{});
    return link_.lastHeard() + planned + inFlight_.lasts +
           (inFlight_.quick && !slow ? kLongestSilence : kSlowCommandSilence);
}

/// On a line error, Marlin's flush can cut a line that is on the wire and run its tail early. So
/// only plain moves go ahead, and only those too short to keep the planner fed otherwise.
bool Streamer::mayFollow(const Sequencer::Next& next) const {
    const double seconds = next.effect.seconds / sequencer_.machine().speedFactor;
    return sendsAhead() && next.plainMove && link_.channel().meter().wouldStarve(seconds);
}

}  // namespace spinneret::serial
