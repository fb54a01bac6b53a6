#include "tests/firmware/chip.h"

#include <simavr/avr_eeprom.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

namespace emulator {
namespace {

constexpr std::uint32_t kHertz = 16'000'000;
/// The cycles that simavr runs in one call, unless a timer or an interrupt comes first.
constexpr avr_cycle_count_t kBatch = 200;

// Registers, by their addresses in data space, and their bits.
constexpr std::uint16_t kTccr0a = 0x44;
constexpr std::uint8_t kCom0b = 0x30;
constexpr std::uint8_t kCom0bPlain = 0x20;
constexpr std::uint16_t kOcr0b = 0x48;
constexpr std::uint16_t kSpsr = 0x4d;
constexpr std::uint8_t kSpif = 0x80;
constexpr std::uint16_t kSpdr = 0x4e;
constexpr std::uint16_t kAdcl = 0x78;
constexpr std::uint16_t kAdch = 0x79;
constexpr std::uint16_t kAdcsrb = 0x7b;
constexpr std::uint8_t kMux5 = 0x08;
constexpr std::uint16_t kAdmux = 0x7c;
constexpr std::uint16_t kUcsr0a = 0xc0;
constexpr std::uint8_t kUdre = 0x20;

/// The address of a port's PIN register. DDR and PORT follow it. There is no port I.
int pinRegister(char port) {
    if (port <= 'G') {
        return 0x20 + 3 * (port - 'A');
    }
    return port == 'H' ? 0x100 : 0x103 + 3 * (port - 'J');
}

std::size_t indexOf(char port) {
    return static_cast<std::size_t>(port - 'A');
}

std::uint8_t maskOf(Pin pin) {
    return static_cast<std::uint8_t>(1 << pin.bit);
}

auto& hooksAt(avr_t* avr, int address) {
    return avr->io[AVR_DATA_TO_IO(address)];
}

bool isInMainLoop(const avr_t* avr) {
    return avr->sreg[S_I] != 0 && avr->interrupts.running_ptr == 0 && avr->interrupt_state == 0;
}

/// Lets time pass with no instruction run, but not past the next timer.
void skipCycles(avr_t* avr, avr_cycle_count_t cycles) {
    const avr_cycle_timer_slot_t* timer = avr->cycle_timers.timer;
    if (timer == nullptr || timer->when <= avr->cycle) {
        return;
    }
    avr->cycle = std::min(avr->cycle + cycles, timer->when);
    avr->run_cycle_count = std::clamp<avr_cycle_count_t>(timer->when - avr->cycle, 1, kBatch);
}

}  // namespace

Chip::Chip(const Printer& printer, const std::string& imagePath)
    : avr_(avr_make_mcu_by_name(printer.chip)),
      isMega_(std::string_view(printer.chip) == "atmega2560"),
      idleBus_(printer.idleBus) {
    avr_init(avr_);
    avr_->frequency = kHertz;
    avr_->log = LOG_NONE;
    // The caller keeps real time.
    avr_->sleep = [](avr_t*, avr_cycle_count_t) {
    };
    load(imagePath);
    for (StoredByte stored : printer.eeprom) {
        avr_eeprom_desc_t piece{&stored.value, stored.address, 1};
        avr_ioctl(avr_, AVR_IOCTL_EEPROM_SET, &piece);
    }
    for (const char name : std::string_view(isMega_ ? "ABCDEFGHJKL" : "ABCD")) {
        takeOverPort(name);
    }
    takeOverAdc();
    takeOverSpi();
    for (const AnalogLevel& level : printer.analogLevels) {
        setVolts(level.channel, level.volts);
    }
    receiver_ = avr_io_getirq(avr_, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
}

void Chip::load(const std::string& imagePath) {
    ihex_chunk_p chunks = nullptr;
    const int count = read_ihex_chunks(imagePath.c_str(), &chunks);
    if (count <= 0) {
        throw std::runtime_error(imagePath + " is not an image in Intel HEX.");
    }
    for (const ihex_chunk_t& chunk : std::span(chunks, static_cast<std::size_t>(count))) {
        if (chunk.baseaddr + chunk.size > avr_->flashend + 1) {
            throw std::runtime_error(imagePath + " is too large for this board.");
        }
        avr_loadcode(avr_, chunk.data, chunk.size, chunk.baseaddr);
    }
    free_ihex_chunks(chunks);
    avr_->codeend = avr_->flashend;
}

// simavr's own ports signal every pin at each write, which is slow, and let a pull-up win over
// what drives the pin.
void Chip::takeOverPort(char name) {
    const int address = pinRegister(name);
    Port* port = &ports_.at(indexOf(name));
    auto& pins = hooksAt(avr_, address);
    pins.r = {
        port, [](avr_t* avr, avr_io_addr_t at, void* self) {
            const int driven = avr->data[at + 1];
            const int inputs = static_cast<Port*>(self)->inputs;
            return static_cast<std::uint8_t>((avr->data[at + 2] & driven) | (inputs & ~driven));
        }};
    // A write to PIN toggles the outputs.
    pins.w = {port, [](avr_t* avr, avr_io_addr_t at, std::uint8_t toggled, void* self) {
                  const auto outputs = static_cast<std::uint16_t>(at + 2);
                  drive(avr, outputs, avr->data[outputs] ^ toggled, self);
              }};
    hooksAt(avr_, address + 1).w = {};
    hooksAt(avr_, address + 2).w = {port, drive};
}

void Chip::drive(avr_t* avr, std::uint16_t address, std::uint8_t value, void* port) {
    const int changed = avr->data[address] ^ value;
    avr->data[address] = value;
    for (const Watch& watch : static_cast<Port*>(port)->watches) {
        if ((changed & watch.mask) != 0) {
            watch.listener((value & watch.mask) != 0);
        }
    }
}

// simavr still times the conversions. Only their results come from here.
void Chip::takeOverAdc() {
    const avr_io_read_t read = [](avr_t* avr, avr_io_addr_t at, void* self) {
        const auto* chip = static_cast<Chip*>(self);
        const bool isUpper = chip->isMega_ && (avr->data[kAdcsrb] & kMux5) != 0;
        const int reading = chip->readings_.at((avr->data[kAdmux] & 7U) + (isUpper ? 8U : 0U));
        return static_cast<std::uint8_t>(at == kAdch ? reading >> 8 : reading);
    };
    hooksAt(avr_, kAdcl).r = {this, read};
    hooksAt(avr_, kAdch).r = {this, read};
}

// simavr takes 100 µs for each byte, which is many times too slow for a card.
void Chip::takeOverSpi() {
    auto& hooks = hooksAt(avr_, kSpdr);
    hooks.r = {};
    hooks.w = {this, [](avr_t* avr, avr_io_addr_t, std::uint8_t byte, void* self) {
                   avr->data[kSpdr] = static_cast<Chip*>(self)->exchangeOnSpi(byte);
                   avr->data[kSpsr] |= kSpif;
               }};
}

std::uint8_t Chip::exchangeOnSpi(std::uint8_t byte) {
    for (const SpiDevice& device : spiDevices_) {
        // A pin that is not yet an output is pulled up.
        const int outputs = avr_->data[pinRegister(device.select.port) + 1];
        if ((outputs & maskOf(device.select)) != 0 && !output(device.select)) {
            return device.exchange(byte);
        }
    }
    return idleBus_;
}

void Chip::configure() {
    avr_->run_cycle_limit = kBatch;
    // simavr would poll a low interrupt pin at every cycle.
    for (std::uint8_t interrupt = 0; interrupt < EXTINT_COUNT; ++interrupt) {
        avr_extint_set_strict_lvl_trig(avr_, interrupt, 0);
    }
    // It would also print what a UART sends, and sleep whenever one is polled.
    for (const char uart : std::string_view("0123")) {
        std::uint32_t flags = 0;
        avr_ioctl(avr_, static_cast<std::uint32_t>(AVR_IOCTL_UART_SET_FLAGS(uart)), &flags);
    }
}

// simavr 1.6 leaves the transmitter busy for ever once it has been switched off.
void Chip::freeTransmitter() {
    if (seconds() - transmittedAt_ > 0.002) {
        avr_->data[kUcsr0a] |= kUdre;
    }
}

double Chip::seconds() const {
    return static_cast<double>(avr_->cycle) / kHertz;
}

void Chip::runUntil(double time, int slowdown) {
    // A reset, also by the watchdog, undoes the configuration.
    if (avr_->run_cycle_limit != kBatch) {
        configure();
    }
    freeTransmitter();
    const auto end = static_cast<avr_cycle_count_t>(time * kHertz);
    while (avr_->cycle < end) {
        const avr_cycle_count_t before = avr_->cycle;
        const int state = avr_run(avr_);
        if (state == cpu_Done || state == cpu_Crashed) {
            throw std::runtime_error("The processor has stopped. Is the image for this board?");
        }
        if (isInMainLoop(avr_)) {
            skipCycles(avr_, (avr_->cycle - before) * static_cast<unsigned>(slowdown - 1));
        }
    }
}

void Chip::reset() {
    avr_reset(avr_);
}

bool Chip::output(Pin pin) const {
    return (avr_->data[pinRegister(pin.port) + 2] & maskOf(pin)) != 0;
}

bool Chip::timerOutput() const {
    const int mode = avr_->data[kTccr0a] & kCom0b;
    const bool matchesLate = avr_->data[kOcr0b] > 127;
    return mode == (matchesLate ? kCom0bPlain : kCom0b);
}

void Chip::setInput(Pin pin, bool high) {
    std::uint8_t& inputs = ports_.at(indexOf(pin.port)).inputs;
    inputs = static_cast<std::uint8_t>(high ? inputs | maskOf(pin) : inputs & ~maskOf(pin));
}

void Chip::setVolts(int channel, double volts) {
    const auto reading = static_cast<std::uint16_t>(std::lround(volts / kSupplyVolts * 1023));
    readings_.at(static_cast<std::size_t>(channel)) = reading;
}

void Chip::receive(std::uint8_t byte) {
    avr_raise_irq(receiver_, byte);
}

void Chip::onEdge(Pin pin, std::function<void(bool)> listener) {
    ports_.at(indexOf(pin.port)).watches.push_back({maskOf(pin), std::move(listener)});
}

void Chip::onTransmit(std::function<void(std::uint8_t)> listener) {
    transmit_ = std::move(listener);
    const avr_irq_notify_t notify = [](avr_irq_t*, std::uint32_t byte, void* self) {
        auto* chip = static_cast<Chip*>(self);
        chip->transmittedAt_ = chip->seconds();
        chip->transmit_(static_cast<std::uint8_t>(byte));
    };
    avr_irq_t* transmitter = avr_io_getirq(avr_, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT);
    avr_irq_register_notify(transmitter, notify, this);
}

void Chip::onSpi(Pin select, std::function<std::uint8_t(std::uint8_t)> exchange) {
    spiDevices_.push_back({select, std::move(exchange)});
}

}  // namespace emulator
