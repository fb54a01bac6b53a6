#pragma once

#include <string_view>

#include "core/geometry/polyhole.h"
#include "core/settings/settings.h"

namespace spinneret::hole {

/// The diameter for a metric screw. Throws InputError if the table has none.
double screwDiameter(std::string_view screw, std::string_view fit);

/// These read the scope "hole".
double trackWidthOf(const settings::Settings& settings);
double wantedDiameterOf(const settings::Settings& settings);

}  // namespace spinneret::hole
