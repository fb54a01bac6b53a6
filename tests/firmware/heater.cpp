#include "tests/firmware/heater.h"

#include <cmath>

namespace emulator {
namespace {

constexpr double kRoomCelsius = 25;
constexpr double kSoakSeconds = 1;

/// Of a 100 kΩ thermistor below a pull-up of 4.7 kΩ.
double dividerVolts(double celsius, double beta) {
    const double ohms = 100e3 * std::exp(beta / (celsius + 273.15) - beta / 298.15);
    return Chip::kSupplyVolts * ohms / (ohms + 4700);
}

}  // namespace

// Both are stronger than real ones, to keep the tests short.
Heater Heater::nozzle(Chip& chip, const Printer& printer) {
    return {chip, printer.nozzle, 8, 80, kRoomCelsius};
}

// It starts warm, as after a print, since some firmware takes minutes to near a target.
Heater Heater::bed(Chip& chip, const Printer& printer) {
    return {chip, printer.bed, 2, 200, 68};
}

Heater::Heater(Chip& chip, const HeaterWiring& wiring, double degreesPerSecond,
               double coolingSeconds, double celsius)
    : chip_(chip),
      wiring_(wiring),
      degreesPerSecond_(degreesPerSecond),
      coolingSeconds_(coolingSeconds),
      celsius_(celsius) {
    update(0);
}

void Heater::update(double elapsed) {
    const bool isOn = wiring_.pin ? chip_.output(*wiring_.pin) : chip_.timerOutput();
    power_ += ((isOn ? 1 : 0) - power_) * elapsed / kSoakSeconds;
    const double loss = (celsius_ - kRoomCelsius) / coolingSeconds_;
    celsius_ += (power_ * degreesPerSecond_ - loss) * elapsed;
    chip_.setVolts(wiring_.channel, dividerVolts(celsius_, wiring_.thermistorBeta));
}

double Heater::celsius() const {
    return celsius_;
}

}  // namespace emulator
