#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "serial/sim/marlin.h"
#include "serial/sim/noise.h"
#include "serial/sim/options.h"

namespace spinneret::serial::sim {

/// A simulated printer at the far end of a cable. No I/O: it is handed the bytes and the time.
class Simulator {
public:
    Simulator(const Options& options, Time now);

    /// Bytes that the host writes at `now`.
    void write(std::string_view bytes, Time now);

    /// Runs the printer up to `now`, and returns the bytes that have reached the host by then.
    std::string read(Time now);

    /// When read() next has something to do.
    Time nextEvent() const;

    /// Call read() after making it do something.
    Marlin& marlin() {
        return marlin_;
    }

    std::uint64_t faultCount() const {
        return noise_.count();
    }

    /// Bytes lost to a full receive buffer.
    std::uint64_t overflowedBytes() const {
        return overflowedBytes_;
    }

private:
    struct ByteInTransit {
        Time arrival;
        char byte;
    };

    struct ReplyInTransit {
        Time arrival;
        std::string bytes;
    };

    Time nextFirmwareStep() const;
    void stepFirmware(Time now);
    void sendOutput(Time now);

    Options options_;
    Duration byteTime_;
    Marlin marlin_;
    Noise noise_;
    std::deque<ByteInTransit> inbound_;
    std::deque<ReplyInTransit> outbound_;
    Time inboundFreeAt_;
    Time outboundFreeAt_;
    Time lastStep_;
    std::uint64_t overflowedBytes_ = 0;
};

}  // namespace spinneret::serial::sim
