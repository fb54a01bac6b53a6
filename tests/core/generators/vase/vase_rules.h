#pragma once

#include <string>
#include <vector>

#include "core/generators/vase/profile.h"

/// Reads a vase's G-code back and judges it. It shares no code with the solver or the emitter.
namespace spinneret::test {

struct VaseSpec {
    vase::Profile profile;
    double bed = 400;
    double nozzle = 0.8;
    double layerHeight = 0.5;
    double overhang = 0.4;
    double extrusionFactor = 0.85;
    /// 0 for a round vase.
    int sides = 0;
};

/// One line of G-code that moves something, with positions measured from the bed's centre.
struct Motion {
    double x = 0;
    double y = 0;
    double z = 0;
    double filament = 0;
    double feed = 0;
    int fan = 0;
    std::string type;
};

std::vector<Motion> readMotions(const std::string& gcode, double bed);

/// The first rule that the G-code breaks, and where. Empty if it keeps them all:
///
/// 1. The wall is one unbroken spiral with the nozzle on the profile.
/// 2. At every angle, the step from the turn below is within the overhang and the layer height.
/// 3. It takes at most 5 % + 3 more turns than the fewest possible, unless `countTurns` is false.
/// 4. Flow follows the rise, and the rim is flat at the profile's top.
std::string findBrokenRule(const std::string& gcode, const VaseSpec& spec, bool countTurns);

}  // namespace spinneret::test
