#pragma once

#include "tests/firmware/chip.h"

namespace emulator {

/// Puts a W25X20CL on the SPI bus that only tells its name. An MK3S does not start without one.
void addFlash(Chip& chip, Pin select);

}  // namespace emulator
