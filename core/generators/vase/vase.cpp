#include "core/generators/vase/vase.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/generators/vase/body.h"
#include "core/generators/vase/overhang_warnings.h"
#include "core/geometry/mesh/stl.h"
#include "core/text/numbers.h"
#include "core/toolpath/arc_fitter.h"
#include "core/toolpath/emitter.h"

namespace spinneret::vase {
namespace {

using text::formatDecimal;
using toolpath::kResolution;

constexpr double kLowestVase = 0.05;
constexpr double kOutlineTurns = 600;
/// Enough of a section to show it on a screen.
constexpr double kOutlineStations = 48;
constexpr double kOutlineStationsOfFlute = 6;
/// A model has a ring of corners at least this often along its twist, in turns.
constexpr double kModelTwist = 1.0 / 360;

/// What is done to every path: the limit on flow, and then arcs.
class Finisher : public toolpath::PathSink {
public:
    Finisher(const Options& options, PathSink& sink) : options_(options), sink_(sink) {}

    void add(const toolpath::Path& path) override {
        if (options_.maxFlow == 0 && !options_.arcs) {
            sink_.add(path);
            return;
        }
        toolpath::Path limited = path;
        for (toolpath::Extrusion& extrusion : limited.extrusions) {
            const double cubicMmPerMm = extrusion.area() * options_.extrusionFactor;
            if (options_.maxFlow > 0 &&
                cubicMmPerMm * extrusion.mmPerMinute > 60 * options_.maxFlow) {
                extrusion.mmPerMinute =
                    std::max(std::floor(60 * options_.maxFlow / cubicMmPerMm), 1.0);
            }
        }
        sink_.add(options_.arcs ? toolpath::withArcs(limited) : limited);
    }

private:
    const Options& options_;
    PathSink& sink_;
};

class Vase : public generators::Shape {
public:
    Vase(const Options& options, Profile points, std::string name)
        : name_(std::move(name)), points_(std::move(points)), body_(options, points_, name_) {}

    const Body& body() const {
        return body_;
    }

    void requirePrintable() const override {
        const Options& options = body_.options;
        const double brim = options.brim * body_.cornerFactor();
        const double radius = std::max(body_.largestRadius(), body_.base().radius + brim);
        const double top = body_.profile.back().z;
        if (radius > body_.radiusOnBed()) {
            throw InputError(fmt::format(
                "{}: the vase does not fit the bed. Its radius reaches {} mm{}, and a {:g} x {:g} "
                "mm "
                "bed takes {} mm. Narrow the profile, or use a larger bed (bedsizeX, bedsizeY).",
                name_, formatDecimal(radius),
                radius > body_.largestRadius() ? " with the brim" : "", options.bed.x,
                options.bed.y, formatDecimal(body_.radiusOnBed())));
        }
        if (top > options.bed.z) {
            throw InputError(fmt::format(
                "{}: the vase does not fit the printer. It is {} mm tall, and the height above the "
                "bed (bedsizeZ) is {:g} mm.",
                name_, formatDecimal(top), options.bed.z));
        }
        if (options.floorLayers > body_.spiral.turns() + 1) {
            throw InputError(
                fmt::format("{}: floorLayers is {}, and the whole vase has only {:.0f} layers.",
                            name_, options.floorLayers, std::floor(body_.spiral.turns() + 1)));
        }
        const double pitch = toolpath::extrusionPitch(options.widthAt(0), options.layerHeight) *
                             std::min(options.extrusionFactor, 1.0);
        const double flatRings =
            (options.floorLayers * radius + options.brim) / pitch + kPrimingRings;
        const double moves = ((body_.spiral.turns() + 2) * options.shells + flatRings) *
                             static_cast<double>(body_.sectionPoints.size());
        if (moves > static_cast<double>(limits::kGeneratedMoves)) {
            throw LimitError(fmt::format(
                "{}: the vase needs {:.0f} million moves, and the limit is {} million. Use fewer "
                "sides or shells, or a larger layerHeight or overhang.",
                name_, std::ceil(moves / 1e6), limits::kGeneratedMoves / 1'000'000));
        }
    }

    void trace(toolpath::PathSink& sink) const override {
        Finisher finisher(body_.options, sink);
        traceBase(body_, finisher);
        traceWall(body_, finisher);
    }

    void explain(std::ostream& out) const override {
        const Options& options = body_.options;
        const Spiral& spiral = body_.climb();
        out << fmt::format("{:.2f} turns of {} sides, bead {:.3f} mm wide, overhang {:g} mm\n",
                           spiral.turns(), body_.sectionPoints.size(), options.lineWidth,
                           options.overhang);
        Spiral::Cursor cursor(spiral);
        ProfilePoint from = body_.base();
        for (int turn = 1; turn - 1 < spiral.turns() - 1e-4; ++turn) {
            const ProfilePoint to = cursor.at(turn);
            const bool full = to.z - from.z > std::min(options.layerHeight - 2 * kResolution,
                                                       options.twist != 0 || options.arcs
                                                           ? 0.95 * options.layerHeight
                                                           : INFINITY);
            const char* other = turn >= spiral.turns() ? "the top" : "overhang";
            out << fmt::format(
                "turn {}: z {:.3f} to {:.3f}, radius {:.3f} to {:.3f}, limited by {}\n", turn,
                from.z, to.z, from.radius, to.radius, full ? "layerHeight" : other);
            from = to;
        }
    }

    std::optional<generators::Outline> outline() const override {
        const Options& options = body_.options;
        generators::Outline outline{.section = outlineSection(),
                                    .twistPerMm = 360 * body_.twistAt(body_.base().z + 1),
                                    .hasFloor = options.floorLayers > 0,
                                    .layerHeight = options.layerHeight,
                                    .overhang = options.overhang};
        for (const ProfilePoint& point : points_) {
            outline.profile.push_back({point.radius, point.z});
        }
        const Spiral& spiral = body_.climb();
        for (const Stretch& stretch : findShallowStretches(spiral, options)) {
            outline.troubles.push_back({stretch.from.point.z, stretch.to.point.z});
        }
        outline.turns.push_back({body_.base().z, body_.base().radius, body_.base().z, 0});
        Spiral::Cursor here(spiral);
        Spiral::Cursor below(spiral);
        const double interval = std::ceil(spiral.turns() / kOutlineTurns);
        for (double turn = 0; turn < spiral.turns();) {
            turn = std::min(turn + interval, spiral.turns());
            const ProfilePoint to = here.at(turn);
            const ProfilePoint from = below.at(turn - 1);
            const double step =
                std::abs(to.radius - from.radius) + body_.twistStep(to.radius, to.z - from.z);
            outline.turns.push_back({to.z, to.radius, to.z - from.z, step});
        }
        return outline;
    }

    std::vector<std::string_view> modelFormats() const override {
        return {"stl"};
    }

    /// A closed solid, whose side is the surface that the nozzle follows.
    void writeModel(std::string_view, ByteSink& sink) const override {
        const Profile rings = modelRings();
        const Vec3 middle{body_.options.bed.x / 2, body_.options.bed.y / 2, 0};
        const auto corner = [&](std::size_t sectionPoint, const ProfilePoint& ring) {
            return body_.place(sectionPoint, ring) - middle;
        };
        const auto addTriangles = [&](const mesh::TriangleSink& triangles) {
            for (std::size_t sectionPoint = 0; sectionPoint < body_.sectionPoints.size();
                 ++sectionPoint) {
                triangles({}, corner(sectionPoint + 1, rings.front()),
                          corner(sectionPoint, rings.front()));
                for (std::size_t ring = 1; ring < rings.size(); ++ring) {
                    mesh::addQuad(triangles, corner(sectionPoint, rings[ring - 1]),
                                  corner(sectionPoint + 1, rings[ring - 1]),
                                  corner(sectionPoint + 1, rings[ring]),
                                  corner(sectionPoint, rings[ring]));
                }
                triangles({0, 0, rings.back().z}, corner(sectionPoint, rings.back()),
                          corner(sectionPoint + 1, rings.back()));
            }
        };
        mesh::writeStl(addTriangles, sink);
    }

private:
    std::vector<generators::Outline::SectionPoint> outlineSection() const {
        const auto count = static_cast<double>(body_.sectionPoints.size());
        const double shown = std::min(
            count, std::max(kOutlineStations, kOutlineStationsOfFlute * body_.options.flutes));
        std::vector<generators::Outline::SectionPoint> section(static_cast<std::size_t>(shown));
        for (std::size_t index = 0; index < section.size(); ++index) {
            const double place = std::round(static_cast<double>(index) * count / shown);
            const SectionPoint& sectionPoint = body_.sectionPoints[static_cast<std::size_t>(place)];
            section[index] = {360 * place / count, sectionPoint.scale, sectionPoint.cut};
        }
        return section;
    }

    /// The profile, with more points where it twists, and without flat ends, which the caps make.
    Profile modelRings() const {
        Profile rings;
        for (const ProfilePoint& to : body_.profile) {
            const ProfilePoint from = rings.empty() ? to : rings.back();
            if (to.z == 0) {
                rings.clear();
            } else if (from.z == body_.profile.back().z) {
                break;
            }
            const auto pieces = static_cast<int>(
                std::ceil(std::abs(body_.twistAt(to.z) - body_.twistAt(from.z)) / kModelTwist));
            for (int piece = 1; piece < pieces; ++piece) {
                const double share = static_cast<double>(piece) / pieces;
                rings.push_back(
                    {std::lerp(from.radius, to.radius, share), std::lerp(from.z, to.z, share)});
            }
            rings.push_back(to);
        }
        return rings;
    }

    std::string name_;
    /// As they were read.
    Profile points_;
    Body body_;
};

}  // namespace

std::unique_ptr<generators::Shape> designVase(const settings::Settings& settings,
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
    auto vase = std::make_unique<Vase>(options, std::move(profile), profileFile.name);
    const Body& body = vase->body();
    if (body.largestRadius() < kResolution) {
        throw InputError(fmt::format("{}: the radius is 0 all the way up.", profileFile.name));
    }
    adviseOn(body.profile, body.climb(), options, warnings);
    return vase;
}

}  // namespace spinneret::vase
