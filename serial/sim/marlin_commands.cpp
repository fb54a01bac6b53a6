#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text/strings.h"
#include "serial/sim/marlin.h"
#include "serial/sim/texts.h"

namespace spinneret::serial::sim {
namespace {

using namespace std::chrono_literals;

// Stock Marlin's figures.
constexpr double kHomingSeconds = 8;
constexpr double kHomingClearance = 5;
constexpr double kSettlingSeconds = 10;

constexpr std::array kStockG{0, 1, 4, 21, 28, 90, 91, 92};
constexpr std::array kStockM{17,  18,  31,  75,  76,  77,  81,  82,  83,  84,  85,  92,  104,
                             105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 117, 118,
                             119, 120, 121, 140, 190, 200, 201, 203, 204, 205, 206, 211, 220,
                             221, 301, 302, 303, 400, 410, 428, 500, 501, 502, 503, 999};

}  // namespace

bool Marlin::knows(const gcode::Command& command) const {
    const int number = command.number();
    if (command.is('G', 2) || command.is('G', 3)) {
        return options_.build.arcs;
    }
    if (command.letter() == 'G') {
        return std::ranges::find(kStockG, number) != kStockG.end();
    }
    if (command.letter() != 'M') {
        return command.letter() == 'T';
    }
    switch (number) {
        case 0:
        case 1:
            return options_.build.emergencyParser;
        case 73:
            return options_.build.progress;
        case 141:
        case 191:
            return options_.build.chamber;
        case 155:
            return options_.build.autoReport;
        case 420:
            return options_.build.mesh;
        case 600:
        case 876:
            return options_.build.hostActions;
        default:
            return std::ranges::find(kStockM, number) != kStockM.end();
    }
}

Marlin::Running Marlin::start(const Intake::Queued& queued, Time now) {
    Running running{now};
    const gcode::Command command(queued.command);
    if (!knows(command)) {
        running.answer = fmt::format("echo:Unknown command: \"{}\"\n", queued.command);
        return running;
    }
    if (observer_ && !command.is('M', 112)) {
        observer_(queued.command, queued.number.has_value());
    }
    const gcode::Interpreter before = interpreter_;
    const gcode::Effect effect = interpreter_.run(command);
    if ((command.is('G', 2) || command.is('G', 3)) && !effect.move->arc) {
        interpreter_ = before;
        running.answer = "Error:G2/G3 bad parameters\n";
    } else if (effect.move) {
        startMove(effect, running, now);
    } else if (effect.heat && !command.is('M', 303)) {
        startHeating(*effect.heat, running, now);
    } else if (command.letter() == 'G') {
        startG(command, effect.seconds, running, now);
    } else if (command.is('M', 0) || command.is('M', 1)) {
        startUserWait(command, queued.command, running, now);
    } else if (command.letter() == 'M') {
        startM(command, running, now);
    } else if (options_.build.hotends > 1) {
        running.until = planner_.stillAt(now);
        running.answer = fmt::format("echo:Active Extruder: {}\n", state().tool);
    }
    return running;
}

void Marlin::startMove(const gcode::Effect& effect, Running& running, Time now) {
    const gcode::Move& move = *effect.move;
    if (effect.seconds == 0) {
        return;
    }
    const Heater* nozzle = heaters_.find(gcode::Heater::Nozzle, state().tool);
    if (move.filament != 0 && nozzle != nullptr && nozzle->temperature(now) < kColdestExtrusion) {
        output_ += "echo: cold extrusion prevented\n";
    }
    const Vec3 step = move.to - move.from;
    const motion::Axes& top = limits_.topSpeed;
    const double seconds = std::max(
        {effect.seconds / state().speedFactor, std::abs(step.x) / top[0], std::abs(step.y) / top[1],
         std::abs(step.z) / top[2], std::abs(move.filament) / top[motion::kE]});
    running.move = move;
    running.blocksLeft = move.arc ? move.arc->chords() : 1;
    running.blockTime = scaled(seconds / static_cast<double>(running.blocksLeft));
}

void Marlin::startG(const gcode::Command& command, double dwellSeconds, Running& running,
                    Time now) {
    if (command.number() == 4) {
        running.until = planner_.stillAt(now) + scaled(dwellSeconds);
    } else if (command.number() == 28) {
        Vec3 head = state().machinePosition();
        head.z = std::max(head.z, command.value('R').value_or(kHomingClearance));
        placeHead(head);
        running.until = planner_.stillAt(now) + scaled(kHomingSeconds);
        lastActivity_ = running.until;
    }
    if (command.number() == 28 || command.number() == 92) {
        running.answer = positionText(state());
    }
}

void Marlin::startM(const gcode::Command& command, Running& running, Time now) {
    limits_.apply(command);
    switch (command.number()) {
        case 18:
        case 84:
        case 85:
        case 113:
        case 155:
            setTimer(command, running, now);
            break;
        case 105:
            running.answer = "ok" + heaters_.report(state().tool, now) + "\n";
            running.sendsOk = false;
            break;
        case 110:
            if (const auto number = command.value('N')) {
                intake_.setLastNumber(std::llround(*number));
            } else {
                running.answer = fmt::format("Line: {}\n", intake_.lastNumber());
            }
            break;
        case 112:
            actEarly(command);
            break;
        case 410:
            actEarly(command);
            running.until = now + scaled(1);
            break;
        case 114:
            running.answer = positionText(state());
            break;
        case 115:
            running.answer = identityText(options_.build);
            break;
        case 118:
            running.answer = echoText(command.message());
            break;
        case 220:
            running.answer =
                command.hasWords() ? "" : fmt::format("FR:{:.0f}%\n", state().speedFactor * 100);
            break;
        case 81:
        case 400:
            running.until = planner_.stillAt(now);
            break;
        case 420:
            running.answer =
                fmt::format("{}echo:Bed Leveling {}\n", command.has('V') ? meshText() : "",
                            state().levelling ? "ON" : "OFF");
            break;
        case 501:
        case 503:
            running.answer = settingsText(limits_);
            break;
        case 600:
            running = startFilamentChange("");
            running.sendsOk = true;
            running.fromQueue = true;
            break;
        case 999:
            if (command.value('S').value_or(0) == 0) {
                intake_.requestResend();
            }
            break;
        default:
            break;
    }
}

/// The firmware's own timers keep real time, as the host does.
void Marlin::setTimer(const gcode::Command& command, Running& running, Time now) {
    const int code = command.number();
    if (!command.has('S')) {
        if (code == 85) {
            running.answer =
                fmt::format("Inactivity timeout {:.0f} s.\n", toSeconds(inactivityLimit_));
        } else if (code == 113) {
            running.answer = fmt::format("echo:M113 S{:.0f}\n", toSeconds(busyInterval_));
        } else if (code != 155) {
            running.until = planner_.stillAt(now);
        }
        return;
    }
    const double seconds = command.value('S').value_or(0);
    const Duration interval = fromSeconds(std::min(std::floor(seconds), 60.0));
    if (code == 113) {
        busyInterval_ = options_.build.keepAlive ? interval : 0s;
    } else if (code == 155) {
        reportInterval_ = interval;
        nextReport_ = interval > 0s ? now + interval : kNever;
    } else {
        (code == 85 ? inactivityLimit_ : motorHold_) = fromSeconds(seconds);
        lastActivity_ = planner_.stillAt(now);
    }
}

void Marlin::startHeating(const gcode::HeatRequest& request, Running& running, Time now) {
    Heater* heater = heaters_.find(request.heater, request.tool);
    if (heater == nullptr) {
        running.answer = fmt::format("echo:Invalid extruder {}\n", request.tool);
        return;
    }
    const bool hotEnough = heater->temperature(now) >= request.celsius;
    heater->setTarget(request.celsius, now);
    if (request.waits && (!hotEnough || request.waitsToCool)) {
        running.heatedTool = request.tool;
        running.inRangeFrom = heater->arrival();
        running.until = running.inRangeFrom + scaled(kSettlingSeconds);
        nextHeatReport_ = now;
    }
}

void Marlin::startUserWait(const gcode::Command& command, std::string_view text, Running& running,
                           Time now) {
    const double seconds = gcode::waitSeconds(command);
    running.forUser = true;
    running.until = seconds > 0 ? planner_.stillAt(now) + scaled(seconds) : kNever;
    text::takeUntil(text, ' ');
    if (options_.build.hostActions) {
        output_ += promptText(text.empty() ? "M0 Stop" : text, {"Continue"});
    }
}

Marlin::Running Marlin::startFilamentChange(std::string_view cause) {
    output_ +=
        fmt::format("//action:paused{}\n{}", cause, promptText("Nozzle Parked", {"Continue"}));
    Running running{kNever, "//action:resumed\n"};
    running.forUser = true;
    running.changesFilament = true;
    running.sendsOk = false;
    running.fromQueue = false;
    return running;
}

void Marlin::placeHead(const Vec3& machinePosition) {
    gcode::MachineState moved = state();
    moved.position = machinePosition + moved.shift;
    interpreter_ = gcode::Interpreter(moved);
}

}  // namespace spinneret::serial::sim
