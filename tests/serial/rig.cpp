#include "tests/serial/rig.h"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "core/text/strings.h"

namespace spinneret::test {

using namespace serial;

namespace {

void trace(char direction, std::string_view bytes, Time now) {
    static const bool wanted = std::getenv("TRACE") != nullptr;
    for (const std::string_view line : text::split(wanted ? bytes : "", "\n")) {
        fmt::print("{:.3f} {} {}\n", toSeconds(now.time_since_epoch()), direction,
                   text::printable(line));
    }
}

}  // namespace

Rig::Rig(const sim::Options& options) : printer(options, now) {
    marlin().observe([this](std::string_view command) { executed.emplace_back(command); });
    driver.portOpened(now);
}

bool Rig::runUntil(const std::function<bool()>& done, Duration limit) {
    const Time end = now + limit;
    for (step(); !done(); step()) {
        if (now >= end) {
            return false;
        }
        now = std::clamp(std::min(driver.deadline(), printer.nextEvent()), now, end);
    }
    return true;
}

void Rig::runFor(Duration duration) {
    runUntil([] { return false; }, duration);
}

void Rig::start(const Lines& lines) {
    REQUIRE(runUntil([this] { return status.state == PrinterState::Idle && driver.settled(); }));
    std::string file;
    for (const std::string& line : lines) {
        file += line + "\n";
    }
    executed.clear();
    ended.reset();
    driver.startJob(1, std::make_shared<StringSource>(file));
}

JobOutcome Rig::finish() {
    REQUIRE(runUntil([this] { return ended.has_value(); }));
    return ended->outcome;
}

Lines Rig::commandsRun() const {
    Lines commands = executed;
    std::erase_if(commands, [](const std::string& command) {
        return command == "M105" || command == "M155 S1" || command == "M400" ||
               command.starts_with("M118 sync");
    });
    return commands;
}

void Rig::step() {
    std::string replies = printer.read(now);
    editReplies(replies);
    driver.receive(replies, now);
    driver.advance(now);
    std::string output = std::exchange(driver.output(), {});
    written += output;
    editOutput(output);
    printer.write(output, now);
    trace('<', replies, now);
    trace('>', output, now);
    for (const Event& event : std::exchange(driver.events(), {})) {
        if (const auto* newStatus = std::get_if<Status>(&event)) {
            status = *newStatus;
        } else if (const auto* reading = std::get_if<Temperatures>(&event)) {
            temperatures = *reading;
        } else if (const auto* end = std::get_if<JobEnded>(&event)) {
            ended = *end;
        }
        cooled = cooled || std::holds_alternative<Cooled>(event);
    }
}

Lines sampleJob(int moves) {
    Lines lines{"M140 S50", "M109 S200", "G28", "G90", "M82", "M106 S128", "G1 X50 Y50 Z0.3 F3000"};
    for (int move = 1; move <= moves; ++move) {
        lines.push_back(fmt::format("G1 X{} Y{} E{}", 50 + move % 7, 50 + move % 11, move));
    }
    return lines;
}

}  // namespace spinneret::test
