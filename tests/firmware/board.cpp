#include "tests/firmware/board.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "tests/firmware/flash.h"

namespace emulator {
namespace {

using namespace std::chrono_literals;

/// No more bytes may arrive in one tick than the UART holds.
constexpr auto kTick = 2ms;
constexpr double kTickSeconds = std::chrono::duration<double>(kTick).count();
constexpr long kTicksPerSample = 5;
constexpr long kTicksPerFlush = 25;
constexpr double kKnobSeconds = 0.3;

// A main loop mostly polls, and emulating that in full would take most of a core.
constexpr int kSlowdownAtWork = 3;
constexpr int kSlowdownAtRest = 16;
constexpr double kRestAfterSeconds = 0.05;
constexpr auto kLate = 20ms;
/// Time lost beyond this is not made up, so that a host never sees the board race.
constexpr auto kMostDelay = 500ms;

}  // namespace

Board::Board(Printer printer, const std::string& image, const std::filesystem::path& folder,
             const std::filesystem::path& card)
    : printer_(std::move(printer)),
      chip_(printer_, image),
      traffic_(chip_, folder / "traffic.log"),
      steps_(chip_, folder / "steps.log"),
      motors_(chip_, printer_),
      nozzle_(Heater::nozzle(chip_, printer_)),
      bed_(Heater::bed(chip_, printer_)),
      card_(chip_, printer_, card),
      wire_(chip_, printer_.baud, folder / "port", traffic_),
      control_(folder / "control") {
    if (printer_.flashSelect) {
        addFlash(chip_, *printer_.flashSelect);
    }
    setFilament(true);
}

void Board::run() {
    auto due = std::chrono::steady_clock::now();
    for (;;) {
        const auto now = std::chrono::steady_clock::now();
        tick(now - due > kLate);
        due = std::max(due + kTick, now - kMostDelay);
        std::this_thread::sleep_until(due);
    }
}

void Board::tick(bool isLate) {
    ++ticks_;
    const double restedFor = chip_.seconds() - std::max(motors_.steppedAt(), wire_.usedAt());
    const int slowdown = restedFor > kRestAfterSeconds ? kSlowdownAtRest : kSlowdownAtWork;
    chip_.runUntil(static_cast<double>(ticks_) * kTickSeconds, isLate ? 2 * slowdown : slowdown);

    wire_.update(kTickSeconds);
    motors_.update();
    nozzle_.update(kTickSeconds);
    bed_.update(kTickSeconds);
    if (printer_.knob) {
        chip_.setInput(*printer_.knob, chip_.seconds() >= knobHeldUntil_);
    }
    if (ticks_ % kTicksPerSample == 0) {
        logSteps();
    }
    if (ticks_ % kTicksPerFlush == 0) {
        if (const auto order = control_.nextOrder()) {
            obey(*order);
        }
        traffic_.flush();
        steps_.flush();
    }
}

void Board::obey(const std::string& order) {
    traffic_.add("# " + order);
    if (order == "knob") {
        knobHeldUntil_ = chip_.seconds() + kKnobSeconds;
    } else if (order == "reset") {
        chip_.reset();
    } else if (order == "crash") {
        motors_.crash();
    } else if (order == "runout" || order == "load") {
        setFilament(order == "load");
    } else {
        traffic_.add("# There is no such order.");
    }
}

void Board::setFilament(bool isLoaded) {
    if (const auto& sensor = printer_.filamentSensor) {
        chip_.setInput(sensor->pin, !isLoaded);
        chip_.setVolts(sensor->channel, isLoaded ? 0.4 : 4.0);
    }
}

void Board::logSteps() {
    const auto position = motors_.position();
    // At rest, a line each second keeps the temperatures known.
    if (position == loggedPosition_ && chip_.seconds() - loggedAt_ < 1) {
        return;
    }
    loggedPosition_ = position;
    loggedAt_ = chip_.seconds();
    steps_.add(fmt::format("{:.3f} {:.1f} {:.1f}", fmt::join(position, " "), nozzle_.celsius(),
                           bed_.celsius()));
}

}  // namespace emulator
