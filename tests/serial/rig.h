#pragma once

#include <doctest/doctest.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "serial/driver/driver.h"
#include "serial/sim/simulator.h"

template <>
struct doctest::StringMaker<std::vector<std::string>> {
    static String convert(const std::vector<std::string>& lines) {
        std::string text;
        for (const std::string& line : lines) {
            text += line + "\n";
        }
        return text.c_str();
    }
};

namespace spinneret::test {

using namespace std::chrono_literals;
using Lines = std::vector<std::string>;

/// A Driver wired to a simulated printer, in virtual time. Set TRACE to see their traffic.
class Rig {
public:
    explicit Rig(const serial::sim::Options& options = {});

    /// Runs until `done` holds. Returns false if it does not within `limit`.
    bool runUntil(const std::function<bool()>& done, serial::Duration limit = 2h);
    void runFor(serial::Duration duration);

    /// Connects if need be, and starts `lines` as job 1.
    void start(const Lines& lines);

    /// Runs until the job has ended, and says how.
    serial::JobOutcome finish();

    /// What the printer has run, less the host's own questions and markers.
    Lines commandsRun() const;

    serial::sim::Marlin& marlin() {
        return printer.marlin();
    }

    serial::Time now{1h};
    serial::sim::Simulator printer;
    serial::Driver driver{{{200, 200, 200}}, 7};

    /// Change or swallow what crosses the wire.
    std::function<void(std::string&)> editOutput = [](std::string&) {
    };
    std::function<void(std::string&)> editReplies = [](std::string&) {
    };

    Lines executed;
    std::string written;
    serial::Status status;
    serial::Temperatures temperatures;
    std::optional<serial::JobEnded> ended;
    bool cooled = false;

private:
    void step();
};

/// Heats, homes, and makes `moves` moves that are all different.
Lines sampleJob(int moves);

}  // namespace spinneret::test
