#pragma once

#include <string>

#include "core/geometry/vec3.h"
#include "serial/session/settings.h"

/// The commands behind a printer's controls. They take mm, mm/s and °C, and may change modes:
/// the driver restores those.
namespace spinneret::fleet::controls {

serial::Script jog(const Vec3& by, double speed);

/// `axes` holds some of the letters X, Y and Z.
serial::Script home(const std::string& axes);

serial::Script extrude(double length, double speed);

/// `heater` is "bed", "chamber" or "tool" and a digit. Throws InputError for anything else.
std::string heat(const std::string& heater, double celsius);

/// From 0 to 255.
std::string fan(double speed);

std::string speedFactor(double percent);
std::string flowFactor(double percent);

}  // namespace spinneret::fleet::controls
