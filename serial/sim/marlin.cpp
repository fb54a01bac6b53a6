#include "serial/sim/marlin.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "serial/sim/texts.h"

namespace spinneret::serial::sim {
namespace {

using namespace std::chrono_literals;

constexpr double kHomingSeconds = 8;
constexpr double kSettlingSeconds = 10;
constexpr double kColdestExtrusion = 170;

constexpr std::array kStockG{0, 1, 2, 3, 4, 21, 28, 90, 91, 92};
constexpr std::array kStockM{17,  18,  31,  75,  76,  77,  81,  82,  83,  84,  85,  92,
                             104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115,
                             117, 118, 119, 140, 190, 200, 201, 203, 204, 205, 206, 211,
                             220, 221, 301, 400, 410, 500, 501, 502, 503, 999};

}  // namespace

Marlin::Marlin(const Options& options, Time now)
    : options_(options),
      intake_(output_, options.build.emergencyParser, [this](int code) { actEarly(code); }),
      heaters_(options.build, options.speed) {
    reboot(now);
}

bool Marlin::receive(char byte, Time now) {
    now_ = now;
    return killed_ || intake_.receive(byte);
}

void Marlin::run(Time now) {
    now_ = now;
    while (!killed_) {
        intake_.readLines();
        if (killed_ || intake_.queue().empty()) {
            break;
        }
        if (!running_) {
            running_ = start(intake_.queue().front().command, now);
            nextBusy_ = options_.build.keepAlive ? now + 2s : kNever;
        }
        if (killed_ || running_->until > now) {
            break;
        }
        finish(*running_, now);
    }
    if (!killed_) {
        report(now);
    }
}

Time Marlin::nextWake() const {
    if (killed_) {
        return kNever;
    }
    const Time shutdown = inactivityLimit_ > 0s ? lastActivity_ + inactivityLimit_ : kNever;
    return std::min({running_ ? running_->until : kNever, nextReport_, nextBusy_, nextHeatReport_,
                     nextWait_, shutdown});
}

void Marlin::reboot(Time now) {
    intake_.reset();
    planner_.clear();
    heaters_.turnOff(now);
    interpreter_ = {};
    running_.reset();
    killed_ = false;
    inactivityLimit_ = {};
    nextReport_ = kNever;
    nextBusy_ = kNever;
    nextHeatReport_ = kNever;
    nextWait_ = options_.build.sendsWait ? now + 1s : kNever;
    if (options_.build.bootBanner) {
        output_ += bootText();
    }
}

void Marlin::kill(std::string_view cause, Time now) {
    if (!killed_) {
        output_ += fmt::format("{}\nError:Printer halted. kill() called!\n", cause);
        heaters_.turnOff(now);
        planner_.clear();
        killed_ = true;
    }
}

Marlin::Running Marlin::start(const std::string& text, Time now) {
    Running running{now};
    const gcode::Command command(text);
    if (!knows(command)) {
        running.answer = fmt::format("echo:Unknown command: \"{}\"\n", text);
        return running;
    }
    if (observer_) {
        observer_(text);
    }
    const gcode::Effect effect = interpreter_.run(command);
    if (effect.heat) {
        startHeating(*effect.heat, running, now);
    } else if (command.letter() == 'G') {
        startG(command, effect, running, now);
    } else if (command.letter() == 'M') {
        startM(command, running, now);
    } else if (options_.build.hotends > 1) {
        running.until = planner_.stillAt(now);
        running.answer = fmt::format("echo:Active Extruder: {}\n", state().tool);
    }
    return running;
}

void Marlin::startG(const gcode::Command& command, const gcode::Effect& effect, Running& running,
                    Time now) {
    if (effect.move && effect.seconds > 0) {
        const Heater* nozzle = heaters_.find(gcode::Heater::Nozzle, state().tool);
        if (effect.move->filament != 0 && nozzle != nullptr &&
            nozzle->temperature(now) < kColdestExtrusion) {
            output_ += "echo: cold extrusion prevented\n";
        }
        running.until = planner_.roomAt(now);
        running.move = scaled(effect.seconds);
    } else if (command.number() == 4) {
        running.until = planner_.stillAt(now) + scaled(effect.seconds);
    } else if (command.number() == 28) {
        running.until = planner_.stillAt(now) + scaled(kHomingSeconds);
        running.answer = positionText(state());
        lastActivity_ = running.until;
    }
}

void Marlin::startM(const gcode::Command& command, Running& running, Time now) {
    const double seconds = command.value('S').value_or(0);
    switch (command.number()) {
        case 0:
        case 1:
            running.forUser = true;
            running.until = seconds > 0 ? planner_.stillAt(now) + scaled(seconds) : kNever;
            break;
        case 85:
            inactivityLimit_ = fromSeconds(seconds);
            lastActivity_ = now;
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
        case 410:
            actEarly(command.number());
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
        case 155:
            reportInterval_ = fromSeconds(std::min(std::floor(seconds), 60.0));
            nextReport_ = reportInterval_ > 0s ? now + reportInterval_ : kNever;
            break;
        case 400:
            running.until = planner_.stillAt(now);
            break;
        case 501:
        case 503:
            running.answer = settingsText();
            break;
        case 999:
            if (seconds == 0) {
                intake_.requestResend();
            }
            break;
        default:
            break;
    }
}

void Marlin::startHeating(const gcode::HeatRequest& request, Running& running, Time now) {
    Heater* heater = heaters_.find(request.heater, request.tool);
    if (heater == nullptr) {
        running.answer = fmt::format("echo:Invalid extruder {}\n", request.tool);
        return;
    }
    const bool tooHot = heater->temperature(now) > request.celsius;
    heater->setTarget(request.celsius, now);
    if (request.waits && (!tooHot || request.waitsToCool)) {
        running.heatedTool = request.tool;
        running.inRangeFrom = heater->arrival();
        running.until = running.inRangeFrom + scaled(kSettlingSeconds);
        nextHeatReport_ = now;
    }
}

void Marlin::finish(const Running& running, Time now) {
    if (running.move) {
        planner_.add(*running.move, now);
        lastActivity_ = planner_.stillAt(now);
    }
    output_ += running.answer;
    if (running.sendsOk && options_.build.advancedOk) {
        const auto number = intake_.queue().front().number;
        output_ +=
            fmt::format("ok{} P{} B{}\n", number ? fmt::format(" N{}", *number) : "",
                        planner_.freeBlocks(now), Intake::kQueueSlots - intake_.queue().size());
    } else if (running.sendsOk) {
        output_ += "ok\n";
    }
    intake_.queue().pop_front();
    running_.reset();
    nextBusy_ = kNever;
    nextHeatReport_ = kNever;
    nextWait_ = options_.build.sendsWait ? now + 1s : kNever;
}

void Marlin::report(Time now) {
    if (now >= nextReport_) {
        output_ += heaters_.report(state().tool, now) + "\n";
        nextReport_ = now + reportInterval_;
    }
    if (running_ && now >= nextBusy_) {
        output_ += running_->forUser ? "echo:busy: paused for user\n" : "echo:busy: processing\n";
        nextBusy_ = now + 2s;
    }
    if (running_ && running_->heatedTool && now >= nextHeatReport_) {
        const double left = toSeconds(running_->until - now) * options_.speed;
        output_ += fmt::format("{} W:{}\n", heaters_.report(*running_->heatedTool, now),
                               now < running_->inRangeFrom ? "?" : fmt::format("{:.0f}", left));
        nextHeatReport_ = now + 1s;
    }
    if (now >= nextWait_) {
        output_ += intake_.isIdle() ? "wait\n" : "";
        nextWait_ = now + 1s;
    }
    if (inactivityLimit_ > 0s && now >= lastActivity_ + inactivityLimit_) {
        kill("Error:KILL caused by too much inactive time - current command: ", now);
    }
}

void Marlin::actEarly(int code) {
    if (code == 112) {
        kill("echo:M112 Shutdown", now_);
    } else if (code == 410) {
        planner_.clear();
    } else if (running_ && (running_->heatedTool || running_->forUser)) {
        running_->until = now_;
    }
}

bool Marlin::knows(const gcode::Command& command) const {
    const int number = command.number();
    if (command.letter() == 'G') {
        return std::ranges::find(kStockG, number) != kStockG.end();
    }
    if (command.letter() != 'M') {
        return command.letter() == 'T';
    }
    if (number == 0 || number == 1) {
        return options_.build.emergencyParser;
    }
    if (number == 141 || number == 191) {
        return options_.build.chamber;
    }
    if (number == 155) {
        return options_.build.autoReport;
    }
    return std::ranges::find(kStockM, number) != kStockM.end();
}

Duration Marlin::scaled(double seconds) const {
    return fromSeconds(seconds / options_.speed);
}

}  // namespace spinneret::serial::sim
