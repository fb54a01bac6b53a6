#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/generators/vase/options.h"
#include "core/generators/vase/spiral.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::vase {

/// One of the places round a turn at which a bead ends. They are the same in every turn, as seen
/// from the twisting section, so that each chord lies on the one below.
struct SectionPoint {
    Vec3 direction;
    /// Here the wall lies at the profile's radius × scale − cut.
    double scale = 1;
    double cut = 0;
    /// Of the cut, in mm for each radian.
    double slope = 0;
};

/// A vase's surface, solved: its profile, its section, and the spiral that climbs them.
class Body {
public:
    /// Throws InputError, naming `name`, if the decoration cuts through the axis.
    Body(Options given, const Profile& read, const std::string& name);

    /// `inset` is how far inside the wall, square to it.
    Vec3 place(std::size_t sectionPoint, const ProfilePoint& point, double inset = 0) const;

    /// In turns.
    double twistAt(double z) const {
        return twistPerMm_ * (z - base().z);
    }

    const ProfilePoint& base() const {
        return spiral.knots().front().point;
    }

    /// The spiral by the nozzle's true angle, which is what finds the turn below.
    const Spiral& climb() const {
        return climb_ ? *climb_ : spiral;
    }

    /// The most that the twist moves the wall in or out over a rise, in mm.
    double twistStep(double radius, double rise) const;

    /// The layers that are printed level, before the spiral starts on the last of them.
    int flatLayers() const {
        return std::max(options.floorLayers, 1);
    }

    double largestRadius() const;

    /// The largest radius at which every station is on the bed.
    double radiusOnBed() const;

    /// How much further apart two shells are along a radius than square to the wall.
    double cornerFactor() const {
        return cornerFactor_;
    }

    toolpath::Extrusion extrusion(const Vec3& to, double height) const;

    Options options;
    /// Smoothed and rippled.
    Profile profile;
    /// By the angle within the section.
    Spiral spiral;
    std::vector<SectionPoint> sectionPoints;

private:
    double twistPerMm_;
    std::optional<Spiral> climb_;
    double cornerFactor_;
};

// In base.cpp and wall.cpp.
void traceBase(const Body& body, toolpath::PathSink& sink);
void traceWall(const Body& body, toolpath::PathSink& sink);

}  // namespace spinneret::vase
