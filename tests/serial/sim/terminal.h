#pragma once

#include <doctest/doctest.h>

#include "core/text/strings.h"
#include "serial/protocol/framing.h"
#include "serial/sim/simulator.h"

namespace spinneret::serial::simtest {

using namespace std::chrono_literals;

inline std::string framed(std::int64_t number, std::string_view command) {
    std::string line;
    appendFramed(line, number, command);
    return line;
}

/// The simulator with a person at the terminal.
struct Terminal {
    explicit Terminal(const sim::Options& options = {}) : printer(options, now) {
        banner = wait(1s);
    }

    std::string wait(Duration duration) {
        now += duration;
        return printer.read(now);
    }

    std::string type(std::string_view bytes, Duration duration = 100ms) {
        printer.write(bytes, now);
        return wait(duration);
    }

    /// Sends one line after another, each with time to run.
    std::string run(std::string_view lines, Duration each = 100ms) {
        std::string replies;
        for (const std::string_view line : text::split(lines, "\n")) {
            replies += type(std::string(line) + "\n", each);
        }
        return replies;
    }

    std::string pressKnob(Duration duration = 100ms) {
        REQUIRE(marlin().waitsForKnob());
        marlin().pressKnob(now);
        return wait(duration);
    }

    sim::Marlin& marlin() {
        return printer.marlin();
    }

    sim::Heater& nozzle() {
        return marlin().heaters().nozzle(0);
    }

    Time now{1h};
    sim::Simulator printer;
    std::string banner;
};

inline std::size_t count(const std::string& text, std::string_view part) {
    std::size_t found = 0;
    for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
        ++found;
    }
    return found;
}

inline sim::Options unpaced(sim::Firmware firmware) {
    return {.build = sim::stockBuild(firmware)};
}

}  // namespace spinneret::serial::simtest
