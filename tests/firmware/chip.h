#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tests/firmware/printers.h"

struct avr_t;
struct avr_irq_t;

namespace emulator {

/// The microcontroller. All that depends on simavr is behind this.
class Chip {
public:
    static constexpr double kSupplyVolts = 5;

    Chip(const Printer& printer, const std::string& imagePath);
    Chip(const Chip&) = delete;
    Chip& operator=(const Chip&) = delete;

    /// Since power came on.
    double seconds() const;
    /// Runs the firmware's main loop `slowdown` times slower than life, which saves that much work.
    /// Timers and interrupts keep their true speed. Throws if the firmware has crashed.
    void runUntil(double time, int slowdown);
    void reset();

    bool output(Pin pin) const;
    /// Whether timer 0 holds its output B high for most of each period.
    bool timerOutput() const;
    /// Inputs are high until they are set.
    void setInput(Pin pin, bool high);
    void setVolts(int channel, double volts);
    /// Hands a byte to the UART, which holds up to 63.
    void receive(std::uint8_t byte);

    void onEdge(Pin pin, std::function<void(bool high)> listener);
    void onTransmit(std::function<void(std::uint8_t)> listener);
    /// While `select` is low, `exchange` takes each byte that goes out and gives the one that comes
    /// in.
    void onSpi(Pin select, std::function<std::uint8_t(std::uint8_t)> exchange);

private:
    struct Watch {
        std::uint8_t mask = 0;
        std::function<void(bool)> listener;
    };

    struct Port {
        std::uint8_t inputs = 0xff;
        std::vector<Watch> watches;
    };

    struct SpiDevice {
        Pin select;
        std::function<std::uint8_t(std::uint8_t)> exchange;
    };

    void load(const std::string& imagePath);
    void takeOverPort(char name);
    void takeOverAdc();
    void takeOverSpi();
    std::uint8_t exchangeOnSpi(std::uint8_t byte);
    void configure();
    void freeTransmitter();
    static void drive(avr_t* avr, std::uint16_t address, std::uint8_t value, void* port);

    avr_t* avr_;
    avr_irq_t* receiver_ = nullptr;
    bool isMega_;
    std::uint8_t idleBus_;
    std::array<Port, 12> ports_;
    std::array<std::uint16_t, 16> readings_{};
    double transmittedAt_ = 0;
    std::function<void(std::uint8_t)> transmit_;
    std::vector<SpiDevice> spiDevices_;
};

}  // namespace emulator
