#pragma once

#include "core/resin/light_off_delays.h"

/// The rests as people and programs read them. Layers are counted from 0.
namespace spinneret::resin {

std::string toCsv(const LightOffDelays& delays, const Job& job);
std::string toJson(const LightOffDelays& delays, const Job& job);

/// The rest against the layer, with the cups' layers shaded.
std::string plotAsSvg(const LightOffDelays& delays);

/// From blue for the least resistance to yellow for the map's highest. Where there is none, it is
/// clear.
std::string drawHeat(const Heat& heat);

/// In mm³.
double volumeOf(const Cup& cup, const Job& job);

}  // namespace spinneret::resin
