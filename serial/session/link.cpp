#include "serial/session/link.h"

#include "core/text/strings.h"
#include "serial/firmware/commands.h"

namespace spinneret::serial {
namespace {

constexpr std::size_t kTrafficLines = 1000;
constexpr std::size_t kTerminalLines = 200;
/// Both kinds of marker have been tried several times by then.
constexpr int kMostBareOks = 20;
constexpr Duration kLongestDisobedience = std::chrono::seconds(5);

}  // namespace

Link::Link(std::uint32_t seed)
    : channel_(output_, seed), traffic_(kTrafficLines), terminal_(kTerminalLines) {}

void Link::open() {
    splitter_ = {};
    problem_.clear();
    emergency_ = false;
    disobeyedSince_.reset();
}

void Link::close(const std::string& problem) {
    phase_ = Phase::Closed;
    problem_ = problem;
    channel_.close();
    output_.clear();
}

void Link::handshake(Time now, bool waitMayBeRunning) {
    phase_ = Phase::Handshake;
    lastHeard_ = now;
    bareOks_ = 0;
    channel_.handshake(now, waitMayBeRunning);
}

void Link::rejoin(Time now, bool waitMayBeRunning, const WireHabits& habits) {
    phase_ = Phase::Rejoining;
    channel_.rejoin(now, waitMayBeRunning, habits);
}

void Link::noteReplyInHandshake(const Reply& reply) {
    if (reply.kind == ReplyKind::Ok && !reply.temperatures && ++bareOks_ == kMostBareOks) {
        problem_ =
            "The printer says ok to everything, but reports no temperatures. Check that it runs "
            "Marlin or Prusa's firmware.";
    }
}

void Link::beginIdentifying() {
    phase_ = Phase::Identifying;
}

void Link::goOnline(Time now) {
    phase_ = Phase::Online;
    onlineSince_ = now;
    problem_.clear();
}

void Link::halt(const std::string& cause) {
    channel_.close();
    phase_ = Phase::Halted;
    problem_ = cause + ". Reset the printer or switch it off and on, then connect.";
}

void Link::writeUnchecked(const Script& commands) {
    // The first line end closes a line whose own end was lost.
    output_ += '\n';
    for (const std::string& command : commands) {
        output_ += command;
        output_ += '\n';
    }
}

void Link::emergencyStop() {
    writeUnchecked({kEmergencyStop, kEmergencyStop});
    emergency_ = true;
}

bool Link::repeatEmergencyStop(Time now) {
    emergencyStop();
    disobeyedSince_ = disobeyedSince_.value_or(now);
    if (*disobeyedSince_ == kNever || now - *disobeyedSince_ < kLongestDisobedience) {
        return false;
    }
    disobeyedSince_ = kNever;
    return true;
}

void Link::logOutput(Time now) {
    for (std::string_view rest = output_; !rest.empty();) {
        const std::string_view line = text::takeUntil(rest, '\n');
        if (!line.empty() && !line.starts_with('\b')) {
            traffic_.add(true, line, now);
        }
    }
}

}  // namespace spinneret::serial
