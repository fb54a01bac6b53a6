#pragma once

#include "core/toolpath/toolpath.h"

namespace spinneret::toolpath {

/// Adds a toolpath's beads up, many times faster than its G-code could be written and analysed.
/// The time leaves out travel and acceleration.
class Tally : public PathSink {
public:
    void add(const Path& path) override {
        Vec3 from = path.start;
        for (const Extrusion& extrusion : path.extrusions) {
            const double length = extrusion.lengthFrom(from);
            seconds += length / extrusion.mmPerMinute * 60;
            cubicMm += length * extrusion.area();
            from = extrusion.to;
        }
    }

    double seconds = 0;
    double cubicMm = 0;
};

}  // namespace spinneret::toolpath
