#pragma once

#include <map>

#include "core/machine/head.h"

namespace spinneret::toolpath {

/// What the emitter needs to know of the printer. Lengths are in mm, and speeds in mm/min.
struct EmitterOptions {
    struct Tool {
        double filamentDiameter = 0;
        double temperature = 0;
        /// Where its nozzle is, from where the firmware takes it to be.
        Vec3 offset;
    };

    /// Those that the job uses, by their numbers.
    std::map<std::size_t, Tool> tools;
    double bedTemp = 0;
    double height = 0;
    double extrusionFactor = 1;
    double travelSpeed = 0;
    /// For a move that only goes up or down.
    double liftSpeed = 0;
    double retractLength = 0;
    double retractSpeed = 0;
    double retractLift = 0;
    /// For a tool that is put aside.
    double changeRetractLength = 0;
    bool listsSettings = true;
    /// Only where layers are not level. Then Z is never faster than `liftSpeed` in any move.
    std::optional<Head> head;
    /// Of its rotation and its tilt, in degrees a minute.
    double turnSpeed = 0;

    /// A job for the first tool alone names none.
    bool namesTools() const {
        return tools.size() > 1 || !tools.contains(0);
    }
};

}  // namespace spinneret::toolpath
