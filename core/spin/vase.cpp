#include "core/spin/vase.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/limits.h"
#include "core/spin/advice.h"
#include "core/spin/options.h"
#include "core/spin/spiral.h"
#include "core/text/numbers.h"

namespace spinneret::spin {
namespace {

using std::numbers::pi;
using text::formatDecimal;
using toolpath::kResolution;
using toolpath::Path;
using toolpath::Role;

constexpr double kLowestVase = 0.05;
/// A round vase's chords stay within 0.01 mm of the circle, rounding included.
constexpr double kChordSag = 0.01 - kResolution;
/// One chord covers no more of the profile than this, so that it cannot cut a kink short.
constexpr double kProfilePerChord = 0.016;
constexpr int kPrimingRings = 3;
constexpr double kPrimingGap = 10;
constexpr double kOutlineTurns = 600;

/// The limits must hold for the numbers in the file, so they leave room for rounding.
TurnLimits limitsAfterRounding(const Options& options) {
    const double wholeUnits = std::floor(options.layerHeight / kResolution + 1e-6);
    const double radialSlack = std::min(1.5 * kResolution, 0.03 * options.overhang);
    return {wholeUnits * kResolution - 1e-9, options.overhang - radialSlack};
}

double largestRadius(const Spiral& spiral) {
    const auto radiusOf = [](const Spiral::Knot& knot) {
        return knot.point.radius;
    };
    return radiusOf(std::ranges::max(spiral.knots(), {}, radiusOf));
}

/// Every turn has its corners at the same angles, so that each chord lies on the one below.
std::vector<Vec3> cornerDirections(const Options& options, double radius) {
    const double forSag = pi / std::acos(1 - kChordSag / std::max(radius, 1.0));
    const double forKinks = std::max(options.overhang, options.layerHeight) / kProfilePerChord;
    const double sides = options.sides.value_or(std::ceil(std::max(forSag, forKinks)));
    std::vector<Vec3> directions(static_cast<std::size_t>(sides));
    for (std::size_t corner = 0; corner < directions.size(); ++corner) {
        const double angle = 2 * pi * static_cast<double>(corner) / sides;
        directions[corner] = {std::cos(angle), std::sin(angle), 0};
    }
    return directions;
}

class Vase : public generator::Shape {
public:
    Vase(Options options, Profile profile, Spiral spiral)
        : options_(std::move(options)),
          profile_(std::move(profile)),
          spiral_(std::move(spiral)),
          corners_(cornerDirections(options_, largestRadius(spiral_))),
          pitch_(toolpath::beadPitch(options_.lineWidth, options_.layerHeight) /
                 std::cos(pi / static_cast<double>(corners_.size()))) {}

    void requirePrintable(const std::string& name) const {
        const double radius = largestRadius(spiral_);
        const double top = spiral_.knots().back().point.z;
        if (radius < kResolution) {
            throw InputError(fmt::format("{}: the radius is 0 all the way up.", name));
        }
        if (radius > radiusOnBed()) {
            throw InputError(fmt::format(
                "{}: the vase does not fit the bed. Its radius reaches {} mm, and a {:g} x {:g} mm "
                "bed takes {} mm. Narrow the profile, or use a larger bed (bedsizeX, bedsizeY).",
                name, formatDecimal(radius), options_.bed.x, options_.bed.y,
                formatDecimal(radiusOnBed())));
        }
        if (top > options_.bed.z) {
            throw InputError(fmt::format(
                "{}: the vase does not fit the printer. It is {} mm tall, and the height above the "
                "bed (bedsizeZ) is {:g} mm.",
                name, formatDecimal(top), options_.bed.z));
        }
        const double moves = ((spiral_.turns() + 2) * options_.shells + kPrimingRings) *
                             static_cast<double>(corners_.size());
        if (moves > static_cast<double>(limits::kGeneratedMoves)) {
            throw LimitError(fmt::format(
                "{}: the vase needs {:.0f} million moves, and the limit is {} million. Use fewer "
                "sides or shells, or a larger layerHeight or overhang.",
                name, std::ceil(moves / 1e6), limits::kGeneratedMoves / 1'000'000));
        }
    }

    void trace(toolpath::PathSink& sink) const override {
        for (const double radius : primingRadii()) {
            traceRing(sink, Role::Skirt, radius);
        }
        for (int shell = options_.shells - 1; shell >= 0; --shell) {
            traceRing(sink, roleOf(shell), base().radius - shell * pitch_);
        }
        traceWall(sink);
    }

    void explain(std::ostream& out) const override {
        out << fmt::format("{:.2f} turns of {} sides, bead {:.3f} mm wide, overhang {:g} mm\n",
                           spiral_.turns(), corners_.size(), options_.lineWidth, options_.overhang);
        Spiral::Cursor cursor(spiral_);
        ProfilePoint from = base();
        for (int turn = 1; turn - 1 < spiral_.turns() - 1e-4; ++turn) {
            const ProfilePoint to = cursor.at(turn);
            const bool full = to.z - from.z > options_.layerHeight - 2 * kResolution;
            const char* other = turn >= spiral_.turns() ? "the top" : "overhang";
            out << fmt::format(
                "turn {}: z {:.3f} to {:.3f}, radius {:.3f} to {:.3f}, limited by {}\n", turn,
                from.z, to.z, from.radius, to.radius, full ? "layerHeight" : other);
            from = to;
        }
    }

    std::optional<generator::Outline> outline() const override {
        generator::Outline outline{.sides = corners_.size(),
                                   .layerHeight = options_.layerHeight,
                                   .overhang = options_.overhang};
        for (const ProfilePoint& point : profile_) {
            outline.profile.push_back({point.radius, point.z});
        }
        for (const Stretch& stretch : findShallowStretches(spiral_, options_)) {
            outline.troubles.push_back({stretch.from.point.z, stretch.to.point.z});
        }
        outline.turns.push_back({base().z, base().radius, base().z, 0});
        Spiral::Cursor here(spiral_);
        Spiral::Cursor below(spiral_);
        const double interval = std::ceil(spiral_.turns() / kOutlineTurns);
        for (double turn = 0; turn < spiral_.turns();) {
            turn = std::min(turn + interval, spiral_.turns());
            const ProfilePoint to = here.at(turn);
            const ProfilePoint from = below.at(turn - 1);
            outline.turns.push_back({to.z, to.radius, to.z - from.z, to.radius - from.radius});
        }
        return outline;
    }

private:
    static Role roleOf(int shell) {
        return shell == 0 ? Role::OuterWall : Role::InnerWall;
    }

    const ProfilePoint& base() const {
        return spiral_.knots().front().point;
    }

    /// The largest radius at which every corner is on the bed.
    double radiusOnBed() const {
        double reach = 0;
        for (const Vec3& corner : corners_) {
            reach = std::max(
                {reach, std::abs(corner.x) / options_.bed.x, std::abs(corner.y) / options_.bed.y});
        }
        return 0.5 / reach + 1e-9;
    }

    /// Rings round the vase, drawn in as the bed demands, or inside a vase that fills the bed.
    std::vector<double> primingRadii() const {
        const double band = (kPrimingRings - 1) * pitch_;
        const double room = radiusOnBed() - options_.lineWidth / 2 - band - base().radius;
        const double innermostWall = base().radius - (options_.shells - 1) * pitch_;
        const double outermost = room >= 2 * pitch_
                                     ? base().radius + std::min(room, kPrimingGap + pitch_) + band
                                     : innermostWall - std::max(2 * pitch_, kPrimingGap / 2);
        std::vector<double> radii(kPrimingRings);
        for (std::size_t ring = 0; ring < radii.size(); ++ring) {
            radii[ring] = outermost - static_cast<double>(ring) * pitch_;
        }
        return radii;
    }

    Vec3 place(std::size_t corner, double radius, double z) const {
        const Vec3& direction = corners_[corner % corners_.size()];
        return {options_.bed.x / 2 + radius * direction.x,
                options_.bed.y / 2 + radius * direction.y, z};
    }

    toolpath::Bead bead(const Vec3& to, double height) const {
        // The table goes by the height as the file will show it.
        const Step& step = options_.stepAt(to.z + kResolution / 2);
        return {to, options_.lineWidth, height, step.mmPerMinute, step.fan};
    }

    void traceRing(toolpath::PathSink& sink, Role role, double radius) const {
        if (radius <= 0) {
            return;
        }
        Path ring{role, 0, place(0, radius, base().z), {}};
        for (std::size_t corner = 1; corner <= corners_.size(); ++corner) {
            ring.beads.push_back(bead(place(corner, radius, base().z), base().z));
        }
        sink.add(ring);
    }

    /// With several shells, one turn of the spiral is one lap of each, from the inside out. Z
    /// rises through all of them, so the nozzle is always the highest thing on the part.
    void traceWall(toolpath::PathSink& sink) const {
        if (spiral_.turns() == 0) {
            return;
        }
        const std::size_t sides = corners_.size();
        const double beadsPerTurn = static_cast<double>(sides) * options_.shells;
        // One more turn, on the level, fills the wedge under the rim.
        const auto beadCount =
            static_cast<std::size_t>(std::ceil((spiral_.turns() + 1) * beadsPerTurn - 1e-3));
        Spiral::Cursor here(spiral_);
        Spiral::Cursor below(spiral_);
        ProfilePoint from = base();
        double riseAtFrom = 0;
        Path lap;
        for (std::size_t index = 0; index < beadCount; ++index) {
            const int lapNumber = static_cast<int>(index / sides);
            const int shell = options_.shells - 1 - lapNumber % options_.shells;
            const double inset = shell * pitch_;
            const double turn = static_cast<double>(index + 1) / beadsPerTurn;
            const ProfilePoint to = here.at(turn);
            const double riseAtTo = to.z - below.at(turn - 1).z;

            const bool hasRoom = std::min(from.radius, to.radius) >= inset;
            if (index % sides == 0 || !hasRoom) {
                sink.add(lap);
                lap.beads.clear();
            }
            if (hasRoom && lap.beads.empty()) {
                lap.role = roleOf(shell);
                lap.layer = 1 + lapNumber / options_.shells;
                lap.start = place(index, from.radius - inset, from.z);
            }
            if (hasRoom) {
                const double middle = turn - 0.5 / beadsPerTurn;
                const bool ramps = middle < 1 || middle > spiral_.turns();
                const double height =
                    std::max((riseAtFrom + riseAtTo) / 2, ramps ? 0 : kThinnestBead);
                lap.beads.push_back(bead(place(index + 1, to.radius - inset, to.z), height));
            }
            from = to;
            riseAtFrom = riseAtTo;
        }
        sink.add(lap);
    }

    Options options_;
    Profile profile_;
    Spiral spiral_;
    std::vector<Vec3> corners_;
    /// From one shell's corner to the next one's.
    double pitch_;
};

}  // namespace

std::unique_ptr<generator::Shape> designVase(const settings::Settings& settings,
                                             const NamedBytes& profileFile, Warnings& warnings) {
    const Options options(settings, warnings);
    Profile profile = readProfile(profileFile, warnings);
    const double top = profile.back().z;
    if (top < kLowestVase) {
        throw InputError(fmt::format(
            "{}: the profile has no height. Its last point is at z = {:g}, and a vase needs at "
            "least {:g} mm.",
            profileFile.name, top, kLowestVase));
    }
    Spiral spiral(profile, std::min(options.layerHeight, top), limitsAfterRounding(options));
    adviseOn(profile, spiral, options, warnings);
    auto vase = std::make_unique<Vase>(options, std::move(profile), std::move(spiral));
    vase->requirePrintable(profileFile.name);
    return vase;
}

}  // namespace spinneret::spin
