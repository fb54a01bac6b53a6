#include "tests/serial/rig.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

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

Rig::Rig(const sim::Options& options, DriverSettings settings)
    : printer(options, now), settings_(std::move(settings)) {
    marlin().observe([this](std::string_view command, bool numbered) {
        trace('=', command, now);
        (numbered || !command.starts_with('G') ? executed : cutLines).emplace_back(command);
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

void Rig::crash() {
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
    plugged_ = false;
    driver->portClosed("The cable is out.");
}

void Rig::replug() {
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
        return command == "M105" || command == "M115" || command == "M503" ||
               command == "M155 S1" || command == "M27" || command == "M290 Z0" ||
               command == "M220 S100" || command == "M221 S100" || command == "M400" ||
               command.starts_with("M85 S") || command.starts_with("M84 S") ||
               text::contains(command, "sync");
    });
    return commands;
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
        ended = *end;
    } else if (const auto* alarm = std::get_if<AlarmRaised>(&event)) {
        alarms.push_back(*alarm);
    } else if (const auto* pause = std::get_if<JobPaused>(&event)) {
        paused = pause->paused;
    } else if (const auto* told = std::get_if<Abilities>(&event)) {
        abilities.update(*told);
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

sim::Options usbLink(const sim::Build& build) {
    return {.build = build, .baud = 250'000, .roundTrip = 4ms, .loopTime = 300us};
}

}  // namespace spinneret::test
