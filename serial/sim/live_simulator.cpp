#include "serial/sim/live_simulator.h"

#include <utility>

#include "serial/transport/device.h"

namespace spinneret::serial::sim {

LiveSimulator::LiveSimulator(EventLoop& loop, const Options& options)
    : loop_(loop),
      simulator_(options, Clock::now()),
      timer_(loop, [this] { advance(); }),
      powerAlarm_(loop, [this] { onPowerOff_(); }) {}

void LiveSimulator::plugIn(FileDescriptor cable, int requiredBaud) {
    descriptor_ = cable.get();
    requiredBaud_ = requiredBaud;
    const auto onBytes = [this](std::string_view bytes) {
        simulator_.write(garbleIfMistuned(bytes), Clock::now());
        advance();
    };
    const auto onClosed = [this](const std::string&) {
        unplug();
    };
    stream_ = std::make_unique<Stream>(loop_, std::move(cable), onBytes, onClosed);
    advance();
}

void LiveSimulator::unplug() {
    stream_.reset();
}

void LiveSimulator::pressReset() {
    act(&Marlin::reboot);
}

void LiveSimulator::act(const std::function<void(Marlin&, Time)>& action) {
    advance();
    action(simulator_.marlin(), Clock::now());
    advance();
}

void LiveSimulator::advance() {
    const std::string bytes = simulator_.read(Clock::now());
    if (stream_ && !bytes.empty()) {
        // A board does not wait for a host that is not listening.
        stream_->writeOrDrop(garbleIfMistuned(bytes));
    }
    timer_.fireBy(simulator_.nextEvent());
    if (std::exchange(powered_, simulator_.marlin().hasPower()) && !powered_) {
        // A pty that is closed loses what the host has not read yet.
        powerAlarm_.fireBy(Clock::now() + std::chrono::milliseconds(300));
    }
}

std::string LiveSimulator::garbleIfMistuned(std::string_view bytes) const {
    const bool tuned = requiredBaud_ == 0 || baudOf(descriptor_) == requiredBaud_;
    return tuned ? std::string(bytes) : std::string(bytes.size() / 2, '\xFE');
}

}  // namespace spinneret::serial::sim
