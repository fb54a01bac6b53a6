#include "core/slicer/nonplanar/head_kinematics.h"

#include "core/slicer/nonplanar/layout.h"

namespace spinneret::nonplanar {
namespace {

/// A normal that leans less than this, in degrees, has no direction worth turning to.
constexpr double kLeastLean = 0.5;

double azimuthOf(const Vec3& normal) {
    return toDegrees(std::atan2(normal.y, normal.x));
}

int usualAxesOf(const settings::Settings& settings) {
    const Slicing slicing = slicingOf(settings);
    if (slicing == Slicing::Conic || slicing == Slicing::Tilted) {
        return 4;
    }
    return slicing == Slicing::Surface || isLevel(settings) ? 3 : 5;
}

/// Where the settings do not say, a nozzle that cannot tilt stands square to its tilted layers.
double fixedTiltOf(std::span<const Segment> segments, int axes) {
    for (const Segment& segment : segments) {
        const Slicing slicing = slicingOf(segment.options.settings);
        const bool isTilted = slicing == Slicing::Tilted && (axes == 4 || segments.size() == 1);
        if (isTilted || (slicing == Slicing::Conic && axes == 4)) {
            return segment.options.settings.number("angle");
        }
    }
    return axes == 4 ? segments.front().options.settings.number("angle") : 0;
}

}  // namespace

int axesFor(const Plan& plan) {
    int usual = 3;
    for (const Plan::Entry& step : plan.steps) {
        usual = std::max(usual, usualAxesOf(step.settings));
    }
    usual = usual == 4 && plan.steps.size() > 1 ? 5 : usual;
    return static_cast<int>(plan.settings.numberUnlessAutomatic("axis").value_or(
        plan.settings.flag("belt") ? 3 : usual));
}

HeadKinematics::HeadKinematics(const settings::Settings& job, std::span<const Segment> segments,
                               int axes)
    : head_{.rotationAxis = axes > 3 ? job.choice("rot_gcode").front() : '\0',
            .tiltAxis = axes > 4 ? job.choice("tilt_gcode").front() : '\0',
            .endless = job.number("rot_revolv") == 0,
            .rotationOffset = job.number("rot_offset"),
            .nozzleTilt = axes > 4 ? 0
                                   : job.numberUnlessAutomatic("nozzle_tilt")
                                         .value_or(fixedTiltOf(segments, axes)),
            .belt = job.flag("belt")},
      fixedTurn_(job.numberUnlessAutomatic("rot_fixed")) {
    if (axes == 5 && head_.rotationAxis == head_.tiltAxis) {
        throw InputError("rot_gcode and tilt_gcode must be two different letters.");
    }
    if (fixedTurn_ && !head_.endless) {
        fixedTurn_ = std::remainder(*fixedTurn_, 360);
    }
    if (axes == 3) {
        // With no word for it, the rotation reads as 0.
        head_.rotationOffset -= fixedTurn_.value_or(0);
        fixedTurn_ = 0;
    }
    const settings::Settings& first = segments.front().options.settings;
    const bool isOneTilt = segments.size() == 1 && slicingOf(first) == Slicing::Tilted;
    const Vec3 normal = segments.front().geometry->frameAt({}).normal;
    if (fixedTurn_ && isOneTilt) {
        // The layers were tilted to suit the nozzle, whichever way that leans.
        head_.rotationOffset = std::remainder(*fixedTurn_ - 180 - azimuthOf(normal), 360);
    }
    if (head_.belt) {
        if (!isOneTilt || axes != 3 || std::abs(normal.x) > 1e-6 || normal.y > -0.1) {
            throw InputError(
                "belt takes tilted layers of at least 10° on 3 axes, with no plan, and no other "
                "direction or mode. Use rotate to turn the model.");
        }
        head_.nozzleTilt = first.number("angle");
    }
}

Attitude HeadKinematics::aim(const Vec3& normal, const Attitude& last) const {
    const double lean = toDegrees(std::atan2(levelLength(normal), normal.z));
    const double tilt = head_.tiltAxis == '\0' ? head_.nozzleTilt : lean;
    if (fixedTurn_ || lean < kLeastLean) {
        return {fixedTurn_.value_or(last.turn), tilt};
    }
    const double turn = azimuthOf(normal) + 180 + head_.rotationOffset;
    return {last.turn + std::remainder(turn - last.turn, 360), tilt};
}

Attitude HeadKinematics::raised(const Attitude& attitude) const {
    return {fixedTurn_.value_or(attitude.turn), head_.nozzleTilt};
}

}  // namespace spinneret::nonplanar
