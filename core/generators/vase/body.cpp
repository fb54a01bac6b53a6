#include "core/generators/vase/body.h"

#include <fmt/core.h>

#include <numeric>

#include "core/generators/vase/shaping.h"
#include "core/text/numbers.h"
#include "core/toolpath/arc_fitter.h"
#include "core/toolpath/emitter.h"

namespace spinneret::vase {
namespace {

using std::numbers::pi;
using toolpath::kResolution;

/// A round vase's chords stay within 0.01 mm of the circle, rounding included.
constexpr double kChordSag = 0.01 - kResolution;
/// One chord covers no more of the profile than this, so that it cannot cut a kink short.
constexpr double kProfilePerChord = 0.016;
constexpr double kMostStations = 1e6;

Profile shaped(const Profile& read, const Options& options, const std::string& name) {
    Profile profile = options.smooth ? smoothed(read) : read;
    if (options.ripples > 0) {
        profile = rippled(profile, options.ripples, options.rippleDepth);
    }
    const double firstZ = std::min(options.layerHeight, profile.back().z);
    const double sideShare = options.sides ? std::cos(pi / *options.sides) : 1;
    for (std::size_t index = 1; index < profile.size(); ++index) {
        const ProfilePoint& from = profile[index - 1];
        const ProfilePoint& to = profile[index];
        // What lies within the first layer is not printed, and may well start on the axis.
        const double share =
            from.z < firstZ && to.z >= firstZ ? (firstZ - from.z) / (to.z - from.z) : 0;
        const double least = std::min(to.radius, std::lerp(from.radius, to.radius, share));
        const bool fluted = options.flutes > 0 && least * sideShare <= options.fluteDepth;
        if (to.z >= firstZ && (fluted || least < 0)) {
            throw InputError(fmt::format(
                "{}: {} is {:g} mm, which is deeper than the radius near z = {}.", name,
                least < 0 ? "rippleDepth" : "fluteDepth",
                least < 0 ? options.rippleDepth : options.fluteDepth,
                text::formatDecimal(least == to.radius ? to.z : std::max(from.z, firstZ), 1)));
        }
    }
    return profile;
}

double twistPerMmOf(const Options& options, const Profile& profile) {
    const double height = profile.back().z - options.layerHeight;
    return height > 0 ? options.twist / 360 / height : 0;
}

/// The limits must hold for the numbers in the file, so they leave room for rounding.
TurnLimits limitsFor(const Options& options, const Profile& profile) {
    const double wholeUnits = std::floor(options.layerHeight / kResolution + 1e-6);
    TurnLimits limits{wholeUnits * kResolution - 1e-9,
                      options.overhang - std::min(1.5 * kResolution, 0.03 * options.overhang)};
    if (options.arcs || options.twist != 0) {
        // An arc lies outside the chords below it, and a twisted chord askew of them.
        limits.radialStep -=
            std::min(kChordSag + 2 * toolpath::kArcTolerance, limits.radialStep / 2);
        limits.rise -= 3 * kResolution;
    }
    limits.twistPerMm = twistPerMmOf(options, profile);
    // The spiral's own slope adds to the section's.
    limits.steepness = options.flutes * options.fluteDepth / 2 + 2 * options.overhang;
    limits.steepnessPerRadius = options.sides ? 1.05 * std::tan(pi / *options.sides) : 0;
    return limits;
}

Spiral solve(const Options& options, const Profile& profile, Spiral::Frame frame) {
    return {profile, std::min(options.layerHeight, profile.back().z), limitsFor(options, profile),
            frame};
}

std::size_t countStations(const Options& options, double radius) {
    if (options.sides && options.flutes == 0) {
        return static_cast<std::size_t>(*options.sides);
    }
    const double bend =
        std::max(radius, 1.0) + options.fluteDepth * options.flutes * options.flutes / 2;
    const double forSag = pi / std::acos(1 - kChordSag / bend);
    const double forKinks = std::max(options.overhang, options.layerHeight) / kProfilePerChord;
    // Each corner, and each flute's crest and bottom, gets one.
    const auto features = static_cast<double>(std::lcm(static_cast<long>(options.sides.value_or(1)),
                                                       long{std::max(2 * options.flutes, 1)}));
    const double count = features * std::ceil(std::max(forSag, forKinks) / features);
    if (count > kMostStations) {
        throw LimitError(
            "flutes and sides together need more than the limit of a million beads in a turn. Make "
            "one a multiple of the other.");
    }
    return static_cast<std::size_t>(count);
}

std::vector<SectionPoint> makeStations(const Options& options, double radius) {
    std::vector<SectionPoint> sectionPoints(countStations(options, radius));
    for (std::size_t index = 0; index < sectionPoints.size(); ++index) {
        const double angle =
            2 * pi * static_cast<double>(index) / static_cast<double>(sectionPoints.size());
        SectionPoint& sectionPoint = sectionPoints[index];
        sectionPoint.direction = {std::cos(angle), std::sin(angle), 0};
        sectionPoint.cut = options.fluteDepth * (1 - std::cos(options.flutes * angle)) / 2;
        sectionPoint.slope =
            options.fluteDepth * options.flutes * std::sin(options.flutes * angle) / 2;
        if (options.sides && options.flutes > 0) {
            const double half = pi / *options.sides;
            sectionPoint.scale = std::cos(half) / std::cos(std::fmod(angle, 2 * half) - half);
        }
    }
    return sectionPoints;
}

}  // namespace

Body::Body(Options given, const Profile& read, const std::string& name)
    : options(std::move(given)),
      profile(shaped(read, options, name)),
      spiral(solve(options, profile, Spiral::Frame::Section)),
      sectionPoints(makeStations(options, largestRadius())),
      twistPerMm_(twistPerMmOf(options, profile)),
      cornerFactor_(
          1 / std::cos(pi / options.sides.value_or(static_cast<double>(sectionPoints.size())))) {
    if (twistPerMm_ != 0) {
        climb_ = solve(options, profile, Spiral::Frame::Bed);
    }
}

Vec3 Body::place(std::size_t sectionPoint, const ProfilePoint& point, double inset) const {
    const SectionPoint& at = sectionPoints[sectionPoint % sectionPoints.size()];
    double radius = (point.radius - inset * cornerFactor_) * at.scale - at.cut;
    if (inset != 0 && at.slope != 0) {
        // On a flute's flank a radius crosses the wall at a slant.
        radius -= inset * (std::hypot(1.0, at.slope / (point.radius * at.scale - at.cut)) - 1);
    }
    radius = std::max(radius, 0.0);
    Vec3 direction = at.direction;
    if (twistPerMm_ != 0) {
        const double angle = kFullTurn * twistAt(point.z);
        direction = at.direction * std::cos(angle) +
                    Vec3{-at.direction.y, at.direction.x, 0} * std::sin(angle);
    }
    return {options.bed.x / 2 + radius * direction.x, options.bed.y / 2 + radius * direction.y,
            point.z};
}

double Body::twistStep(double radius, double rise) const {
    return limitsFor(options, profile).twistStep(radius, rise);
}

double Body::largestRadius() const {
    const auto radiusOf = [](const Spiral::Knot& knot) {
        return knot.point.radius;
    };
    return radiusOf(std::ranges::max(spiral.knots(), {}, radiusOf));
}

double Body::radiusOnBed() const {
    if (twistPerMm_ != 0 || (options.arcs && !options.sides)) {
        return std::min(options.bed.x, options.bed.y) / 2 + 1e-9;
    }
    double reach = 0;
    for (const SectionPoint& sectionPoint : sectionPoints) {
        reach = std::max({reach,
                          sectionPoint.scale * std::abs(sectionPoint.direction.x) / options.bed.x,
                          sectionPoint.scale * std::abs(sectionPoint.direction.y) / options.bed.y});
    }
    return 0.5 / reach + 1e-9;
}

toolpath::Extrusion Body::extrusion(const Vec3& to, double height) const {
    // The table goes by the height as the file will show it.
    const HeightStep& step = options.stepAt(to.z + kResolution / 2);
    return {to, options.widthAt(to.z), height, step.mmPerMinute, step.fan};
}

}  // namespace spinneret::vase
