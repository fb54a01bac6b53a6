#include "tests/serial/rig.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "core/text/strings.h"

namespace spinneret::test {

using namespace serial;

namespace {

void trace(char direction, std::string_view bytes, Time now) {
    static const bool wanted = std::getenv("TRACE") != nullptr;
    if (!wanted) {
        return;
    }
    for (const std::string_view line : text::split(bytes, "\n")) {
        fmt::print("{:.4f} {} {}\n", toSeconds(now.time_since_epoch()), direction,
                   text::printable(line));
    }
}

}  // namespace

Rig::Rig(const sim::Options& options, SessionSettings settings)
    : printer(options, now), settings_(std::move(settings)) {
    marlin().observe([this](std::string_view command, bool numbered) {
        trace('=', command, now);
        (numbered || !command.starts_with('G') ? executed : cutLines).emplace_back(command);
        stoppedByChance |=
            !numbered && gcode::pauseIn(gcode::Command(command)) == gcode::Pause::Stop;
    });
    marlin().observeMoves([this](const gcode::Move& move) {
        if (move.extrudes()) {
            extrusions.push_back(move);
        }
    });
    restart();
}

bool Rig::runUntil(const std::function<bool()>& done, Duration limit) {
    const Time end = now + limit;
    int stepsAtOneTime = 0;
    for (step(); !done(); step()) {
        if (now >= end) {
            return false;
        }
        const Time next =
            std::min({driver ? driver->deadline() : kNever, printer.nextEvent(), end});
        stepsAtOneTime = next > now ? 0 : stepsAtOneTime + 1;
        if (stepsAtOneTime > 10'000) {
            FAIL("the driver spins: its deadline stays in the past");
        }
        now = std::max(now, next);
    }
    return true;
}

void Rig::runFor(Duration duration) {
    runUntil([] { return false; }, duration);
}

void Rig::settle() {
    REQUIRE(runUntil([this] {
        return status.state != PrinterState::Connecting && status.state != PrinterState::Offline &&
               driver->settled();
    }));
}

void Rig::start(const Lines& lines, const std::optional<Recovery>& recovery) {
    settle();
    file.clear();
    for (const std::string& line : lines) {
        file += line + "\n";
    }
    executed.clear();
    extrusions.clear();
    ended.reset();
    cooled = false;
    driver->startJob(1, std::make_shared<StringSource>(file), recovery);
    step();
}

void Rig::printSome() {
    start(sampleJob(200));
    REQUIRE(runUntil([&] { return !executed.empty() && executed.back().ends_with(" E50"); }));
}

JobOutcome Rig::finish() {
    REQUIRE(runUntil([this] { return ended.has_value(); }));
    return ended->outcome;
}

JobOutcome Rig::attendToEnd() {
    const Time limit = now + 12h;
    while (!runUntil([this] { return ended.has_value(); }, 5s)) {
        REQUIRE(now < limit);
        if (status.question && status.question->atPrinter) {
            marlin().pressKnob(now);
        } else if (paused) {
            driver->resume(now);
        }
    }
    return ended->outcome;
}

void Rig::crash() {
    trace('!', "the daemon dies", now);
    driver.reset();
    status = {};
}

void Rig::restart() {
    driver = std::make_unique<Driver>(settings_, 7919 * ++starts_, journal);
    if (!file.empty() && !ended) {
        driver->takeOver(1, std::make_shared<StringSource>(file));
    } else if (ended && ended->outcome == JobOutcome::Interrupted) {
        driver->holdPart();
    } else if (ended && ended->outcome != JobOutcome::Done && !cooled) {
        driver->coolDown(now);
    }
    if (plugged_) {
        driver->portOpened(now);
    }
}

void Rig::unplug() {
    trace('!', "unplugged", now);
    plugged_ = false;
    driver->portClosed("The cable is out.");
}

void Rig::replug() {
    trace('!', "plugged in", now);
    plugged_ = true;
    driver->portOpened(now);
}

void Rig::hear(const std::string& bytes) {
    driver->receive(bytes, now);
    step();
}

Lines Rig::commandsRun() const {
    Lines commands = executed;
    std::erase_if(commands, [](const std::string& command) {
        return command.starts_with("M105") || command == "M115" || command == "M503" ||
               command == "M155 S1" || command == "M27" || command == "M290 Z0" ||
               command == "M220 S100" || command == "M221 S100" || command == "M400" ||
               command.starts_with("M85 S") || command.starts_with("M84 S") ||
               text::contains(command, "sync");
    });
    return commands;
}

std::ptrdiff_t Rig::runs(const std::string& command) const {
    return std::ranges::count(executed, command);
}

bool Rig::isHotAt(double celsius) {
    return nozzle().target() == celsius && nozzle().temperature(now) > celsius - 5;
}

bool Rig::raised(AlarmKind kind) const {
    return std::ranges::count(alarms, kind, &AlarmRaised::kind) > 0;
}

void Rig::step() {
    std::string replies = printer.read(now);
    if (!driver) {
        return;
    }
    if (plugged_) {
        editReplies(replies);
        trace('<', replies, now);
        driver->receive(replies, now);
    }
    driver->advance(now);
    std::string output = std::exchange(driver->output(), {});
    written += output;
    editOutput(output);
    trace('>', output, now);
    printer.write(output, now);
    for (const Event& event : std::exchange(driver->events(), {})) {
        take(event);
    }
}

void Rig::take(const Event& event) {
    if (const auto* newStatus = std::get_if<Status>(&event)) {
        status = *newStatus;
    } else if (const auto* reading = std::get_if<Temperatures>(&event)) {
        temperatures = *reading;
    } else if (const auto* end = std::get_if<JobEnded>(&event)) {
        trace('!', "ended: " + end->reason, now);
        ended = *end;
    } else if (const auto* alarm = std::get_if<AlarmRaised>(&event)) {
        trace('!', alarm->message, now);
        alarms.push_back(*alarm);
    } else if (const auto* pause = std::get_if<JobPaused>(&event)) {
        trace('!', pause->paused ? "paused" : "resumed", now);
        paused = pause->paused;
    } else if (const auto* told = std::get_if<Capabilities>(&event)) {
        capabilities.update(*told);
    }
    cooled = cooled || std::holds_alternative<Cooled>(event);
}

Lines sampleJob(int moves) {
    Lines lines{"M140 S50", "M109 S200", "G28", "G90", "M82", "M106 S128", "G1 X50 Y50 Z0.3 F3000"};
    for (int move = 1; move <= moves; ++move) {
        lines.push_back(fmt::format("G1 X{} Y{} E{}", 50 + move % 7, 50 + move % 11, move));
    }
    return lines;
}

Lines fineCurve(int moves) {
    Lines lines{"G28", "G1 X100 Y100 F15000", "G4 P1"};
    for (int move = 1; move <= moves; ++move) {
        lines.push_back(
            fmt::format("G1 X{:.3f} Y{:.3f}", 100 + 0.25 * (move % 2), 100 + 0.001 * move));
    }
    return lines;
}

Lines faultJob(const std::string& name) {
    std::ifstream file(std::string(DATA_FOLDER) + "/faults/" + name);
    Lines lines;
    for (std::string line; std::getline(file, line);) {
        lines.push_back(line);
    }
    REQUIRE(!lines.empty());
    return lines;
}

Edit replaceOnce(std::string from, std::string to) {
    return [from = std::move(from), to = std::move(to), done = false](std::string& bytes) mutable {
        if (const auto at = bytes.find(from); !done && at != std::string::npos) {
            bytes.replace(at, from.size(), to);
            done = true;
        }
    };
}

Edit eachLine(std::function<std::string(const std::string&)> change) {
    return [change = std::move(change)](std::string& bytes) {
        std::string changed;
        for (const std::string_view line : text::split(bytes, "\n")) {
            const std::string result = change(std::string(line));
            changed += result.empty() ? "" : result + "\n";
        }
        bytes = changed;
    };
}

sim::Options stock(sim::Firmware firmware) {
    return {.build = sim::stockBuild(firmware), .baud = 115'200, .roundTrip = 2ms};
}

sim::Options usbLink(const sim::Build& build) {
    return {.build = build, .baud = 250'000, .roundTrip = 4ms, .loopTime = 300us};
}

}  // namespace spinneret::test
