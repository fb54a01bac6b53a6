#include "serial/sim/simulator.h"

#include <algorithm>

namespace spinneret::serial::sim {
namespace {

/// A start bit, eight data bits and a stop bit.
constexpr double kBitsPerByte = 10;

}  // namespace

Simulator::Simulator(const Options& options, Time now)
    : options_(options),
      byteTime_(options.baud > 0 ? fromSeconds(kBitsPerByte / options.baud) : Duration{}),
      marlin_(options, now),
      noise_(options.faults),
      lastStep_(now) {
    sendOutput(now);
}

void Simulator::write(std::string_view bytes, Time now) {
    inboundFreeAt_ = std::max(inboundFreeAt_, now + options_.roundTrip / 2);
    for (const char byte : noise_.towardPrinter(bytes)) {
        inboundFreeAt_ += byteTime_;
        inbound_.push_back({inboundFreeAt_, byte});
    }
}

std::string Simulator::read(Time now) {
    sendOutput(now);
    for (Time step = nextFirmwareStep(); step <= now; step = nextFirmwareStep()) {
        stepFirmware(step);
    }
    lastStep_ = std::max(lastStep_, now);
    marlin_.turnMotors(now);
    std::string arrived;
    while (!outbound_.empty() && outbound_.front().arrival <= now) {
        arrived += outbound_.front().bytes;
        outbound_.pop_front();
    }
    return arrived;
}

Time Simulator::nextEvent() const {
    return std::min(nextFirmwareStep(), outbound_.empty() ? kNever : outbound_.front().arrival);
}

Time Simulator::nextFirmwareStep() const {
    if (inbound_.empty() || (options_.baud == 0 && !marlin_.hasRoom())) {
        return std::max(lastStep_, marlin_.nextWake());
    }
    // Nothing happens until a line is whole, so long as the buffer is read before it can fill.
    const auto searched = std::min<std::size_t>(inbound_.size(), Intake::kReceiveBytes / 4);
    const auto last = inbound_.begin() + static_cast<std::ptrdiff_t>(searched - 1);
    const auto lineEnd = std::ranges::find(inbound_.begin(), last, '\n', &ByteInTransit::byte);
    return std::max(lastStep_, std::min(marlin_.nextWake(), lineEnd->arrival + options_.loopTime));
}

void Simulator::stepFirmware(Time now) {
    lastStep_ = now;
    while (!inbound_.empty() && inbound_.front().arrival <= now &&
           (options_.baud > 0 || marlin_.hasRoom())) {
        if (!marlin_.receive(inbound_.front().byte, now)) {
            ++overflowedBytes_;
        }
        inbound_.pop_front();
    }
    marlin_.run(now);
    sendOutput(now);
}

void Simulator::sendOutput(Time now) {
    if (marlin_.output().empty()) {
        return;
    }
    const std::string bytes = noise_.towardHost(marlin_.output());
    marlin_.output().clear();
    outboundFreeAt_ = std::max(outboundFreeAt_, now + options_.roundTrip / 2);
    for (std::size_t start = 0; start < bytes.size();) {
        const std::size_t end = std::min(bytes.find('\n', start), bytes.size() - 1) + 1;
        outboundFreeAt_ += byteTime_ * static_cast<Duration::rep>(end - start);
        outbound_.push_back({outboundFreeAt_, bytes.substr(start, end - start)});
        start = end;
    }
}

}  // namespace spinneret::serial::sim
