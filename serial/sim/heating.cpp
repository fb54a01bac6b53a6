#include "serial/sim/heating.h"

#include <fmt/core.h>

#include <algorithm>

namespace spinneret::serial::sim {
namespace {

using namespace std::chrono_literals;

constexpr double kTuningCycleSeconds = 30;
constexpr Duration kLongestTuningHeatUp = 20min;

/// `left` is the settling time that remains, or `?`.
std::string heatWaitText(Board& board, gcode::Heater kind, std::size_t tool,
                         std::string_view left) {
    if (!board.is(Firmware::Prusa)) {
        return fmt::format("{} W:{}", board.heaters.report(tool, board.now), left);
    }
    const double nozzle = board.nozzle().temperature(board.now);
    if (kind == gcode::Heater::Nozzle) {
        return fmt::format("T:{:.1f} E:0 W:{}", nozzle, left);
    }
    return fmt::format("T:{:.2f} E:0 B:{:.1f}", nozzle, board.heaters.bed().temperature(board.now));
}

std::string tuningText(Board& board, const Heater& heater, bool bed) {
    if (board.is(Firmware::Prusa)) {
        return fmt::format("{}:{:.2f} @:{}", bed ? 'B' : 'T', heater.temperature(board.now),
                           heater.power(board.now));
    }
    return board.heaters.report(board.axes.state().tool, board.now);
}

std::string tuningCycleText(const Board& board, int cycle) {
    std::string text = " bias: 92 d: 92 min: 196.56 max: 203.75";
    if (cycle > 2) {
        text += board.is(Firmware::Prusa)
                    ? "\n Ku: 32.59 Tu: 30.00\n Classic PID \n Kp: 19.56\n Ki: 1.30\n Kd: 73.33"
                    : " Ku: 32.59 Tu: 30.00\n Classic PID \n Kp: 19.56 Ki: 1.30 Kd: 73.33";
    }
    return text;
}

std::string tuningResultText(const Board& board, bool bed) {
    const bool prusa = board.is(Firmware::Prusa);
    std::string text = fmt::format(
        "PID Autotune finished! Put the last Kp, Ki and Kd constants from {} into Configuration.h",
        prusa ? "above" : "below");
    if (!prusa) {
        text += fmt::format(
            "\n#define {0}DEFAULT_{1}Kp 19.56\n#define {0}DEFAULT_{1}Ki 1.30\n"
            "#define {0}DEFAULT_{1}Kd 73.33",
            board.dialect.isMarlin1() ? " " : "", bed ? "bed" : "");
    }
    return text;
}

/// No line is read meanwhile, so only the emergency parser can bring an M108 or an M112.
Routine runTuningCycles(Board& board, Heater& heater, bool bed, int cycles) {
    const Time timeout = board.now + board.scaled(toSeconds(kLongestTuningHeatUp));
    const Time hotAt = heater.arrival();
    Time cycleEnd = std::min(hotAt, timeout) + board.scaled(kTuningCycleSeconds);
    for (int cycle = 1; cycle <= cycles;) {
        const WaitEnd end = co_yield Wait{.until = std::min(board.now + 2s, cycleEnd),
                                          .kind = Wait::Kind::Silent,
                                          .endsByM108 = true};
        if (end == WaitEnd::M108) {
            co_return;
        }
        if (board.now < cycleEnd) {
            board.say(tuningText(board, heater, bed));
        } else if (hotAt > timeout) {
            board.say("PID Autotune failed! timeout");
            co_return;
        } else {
            board.say(tuningCycleText(board, cycle++));
            cycleEnd += board.scaled(kTuningCycleSeconds);
        }
    }
    board.say(tuningResultText(board, bed));
}

}  // namespace

Routine setTemperature(Board& board, gcode::HeatRequest request) {
    Heater* heater = board.heaters.find(request.heater, request.tool);
    if (heater == nullptr) {
        board.say(fmt::format("echo:Invalid extruder {}", request.tool));
        co_return;
    }
    if (board.build.singleNozzle && request.heater == gcode::Heater::Nozzle &&
        request.tool != board.axes.state().tool) {
        co_return;
    }
    const bool hotEnough = heater->temperature(board.now) >= request.celsius;
    heater->setTarget(request.celsius, board.now);
    if (request.waits && (!hotEnough || request.waitsToCool)) {
        co_yield waitForHeat(board, request.heater, request.tool);
    }
}

Routine waitForHeat(Board& board, gcode::Heater kind, std::size_t tool) {
    const Time inRangeFrom = board.heaters.find(kind, tool)->arrival();
    const Time settledAt = inRangeFrom + board.scaled(board.dialect.settlingSeconds);
    for (WaitEnd end = WaitEnd::TimeUp; end == WaitEnd::TimeUp && board.now < settledAt;) {
        const double left = toSeconds(settledAt - board.now) * board.speed;
        board.say(heatWaitText(board, kind, tool,
                               board.now < inRangeFrom ? "?" : fmt::format("{:.0f}", left)));
        end = co_yield Wait{.until = std::min(board.now + 1s, settledAt),
                            .kind = Wait::Kind::Heating,
                            .endsByM108 = true,
                            .restartsTimers = board.dialect.clock.heatWaits};
    }
}

Routine tuneHeater(Board& board, const gcode::Command& command) {
    const bool bed = command.value('E').value_or(0) < 0;
    const double celsius = command.value('S').value_or(bed ? 70 : 150);
    const double cycles = std::clamp(command.value('C').value_or(5), 1.0, 1000.0);
    Heater& heater = bed ? board.heaters.bed() : board.nozzle();
    board.say("PID Autotune start");
    board.heaters.turnOff(board.now);
    if (board.is(Firmware::Prusa)) {
        heater.setTarget(celsius, board.now);
    } else {
        heater.overrule(
            std::clamp(celsius, 0.0,
                       bed ? Heater::kBed.highestTarget : Heater::kNozzle.highestTarget),
            board.now);
    }
    board.intake.setMode(Intake::Mode::NotReading);
    co_yield runTuningCycles(board, heater, bed, static_cast<int>(cycles));
    board.intake.setMode(Intake::Mode::Reading);
    board.heaters.turnOff(board.now);
    if (board.is(Firmware::Marlin21)) {
        board.intake.flush();
    }
}

}  // namespace spinneret::serial::sim
