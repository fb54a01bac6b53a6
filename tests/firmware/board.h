#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "tests/firmware/card.h"
#include "tests/firmware/chip.h"
#include "tests/firmware/control_pipe.h"
#include "tests/firmware/heater.h"
#include "tests/firmware/log.h"
#include "tests/firmware/motors.h"
#include "tests/firmware/wire.h"

namespace emulator {

/// A whole printer that runs a firmware image in real time. It makes these in its folder:
///
///   port         the serial port
///   control      a pipe that takes the lines knob, reset, crash, runout and load
///   traffic.log  each line from the host (>) and to it (<), and each order (#)
///   steps.log    X, Y, Z and E by the motors' steps, and the nozzle's and the bed's temperatures
class Board {
public:
    Board(Printer printer, const std::string& image, const std::filesystem::path& folder,
          const std::filesystem::path& card);

    [[noreturn]] void run();

private:
    void tick(bool isLate);
    void obey(const std::string& order);
    void setFilament(bool isLoaded);
    void logSteps();

    Printer printer_;
    Chip chip_;
    Log traffic_;
    Log steps_;
    Motors motors_;
    Heater nozzle_;
    Heater bed_;
    Card card_;
    Wire wire_;
    ControlPipe control_;
    long ticks_ = 0;
    double knobHeldUntil_ = 0;
    std::array<double, 4> loggedPosition_{};
    double loggedAt_ = 0;
};

}  // namespace emulator
