#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/gcode/command.h"
#include "core/runtime/clock.h"
#include "serial/sim/dialect.h"

namespace spinneret::serial::sim {

/// Marlin's way in: the receive buffer, the test of number and checksum, and the command queue.
class Intake {
public:
    static constexpr std::size_t kReceiveBytes = 128;
    static constexpr std::size_t kLongestLine = 95;

    using EarlyHandler = std::function<void(const gcode::Command&)>;

    struct Queued {
        /// Without number and checksum.
        std::string command;
        std::optional<std::int64_t> number;
    };

    /// Refusals are appended to `out`. `onEarlyCommand` gets M108, M112, M410 and M876 when
    /// they act ahead of their turn.
    Intake(std::string& out, const LineRules& rules, bool emergencyParser,
           EarlyHandler onEarlyCommand)
        : out_(out),
          rules_(rules),
          emergencyParser_(emergencyParser),
          onEarlyCommand_(std::move(onEarlyCommand)) {}

    /// Returns false if the receive buffer is full, and the byte is lost.
    bool receive(char byte);

    /// Moves lines from the receive buffer into the queue, while it has room.
    void readLines(Time now);

    /// When readLines() will give up on a line that has no end.
    Time lineTimeout() const;

    enum class Mode {
        Reading,
        /// Bytes stay in the receive buffer.
        NotReading,
        /// Lines are checked, and then dropped with no answer.
        Dropping,
    };

    void setMode(Mode mode) {
        mode_ = mode;
    }

    void reset();

    /// When the last G command was queued, by which Prusa's firmware tells that a host prints.
    Time lastGCommandAt() const {
        return lastGCommandAt_;
    }

    bool hasRoom() const {
        return received_.size() < kReceiveBytes;
    }

    bool isIdle() const {
        return queue_.empty() && received_.empty();
    }

    /// The running command stays at the front until it has finished.
    std::deque<Queued>& queue() {
        return queue_;
    }

    std::int64_t lastNumber() const {
        return lastNumber_;
    }

    void setLastNumber(std::int64_t number) {
        lastNumber_ = number;
    }

    void flush() {
        received_.clear();
    }

    /// Empties the receive buffer and asks for the next line.
    void requestResend();

    /// Forgets the lines after `number`, and asks for them again.
    void rewindTo(std::int64_t number);

private:
    void assemble(char byte);
    void endLine(Time now);
    void accept(std::string_view line, Time now);
    std::optional<std::int64_t> checkNumbered(std::string_view line);
    bool checkUnnumbered(std::string_view line);
    bool actsEarly(std::string_view line, std::string_view command) const;
    void refuse(std::string_view cause);
    void watchForEmergency(char byte);
    void actEarly(std::string_view command);

    std::string& out_;
    LineRules rules_;
    bool emergencyParser_;
    EarlyHandler onEarlyCommand_;
    std::deque<char> received_;
    std::deque<Queued> queue_;
    std::string line_;
    std::string emergencyLine_;
    bool skippingRest_ = false;
    bool escaped_ = false;
    std::int64_t lastNumber_ = 0;
    Mode mode_ = Mode::Reading;
    Time lastReadAt_;
    Time lastGCommandAt_ = Time::min();
};

}  // namespace spinneret::serial::sim
