#include "core/slicer/nonplanar/layout.h"

#include <fmt/core.h>

#include "core/base/names.h"
#include "core/slicer/nonplanar/geometries.h"
#include "core/slicer/nonplanar/place.h"

namespace spinneret::nonplanar {
namespace {

using settings::Settings;

constexpr Vec3 kUp{0, 0, 1};
constexpr EnumNames<Slicing, 6> kSlicingNames{
    {"planar", "tilted", "conic", "cylindrical", "spherical", "surface"}};

std::optional<Vec3> directionOf(const Settings& settings) {
    const std::vector<double>& given = settings.list("direction");
    if (given.empty()) {
        return std::nullopt;
    }
    const Vec3 direction{given[0], given.size() > 1 ? given[1] : 0,
                         given.size() > 2 ? given[2] : 0};
    if (given.size() < 2 || given.size() > 3 || distance({}, direction) < 1e-6) {
        throw InputError("direction takes x,y,z, or x,y for a level one. They must not all be 0.");
    }
    return unit(direction);
}

Vec3 centreOf(const Settings& settings, const slicer::Scene& scene) {
    const std::vector<double>& given = settings.list("center");
    if (given.size() == 1 || given.size() > 3) {
        throw InputError("center takes x,y or x,y,z.");
    }
    return given.empty() ? Vec3{}
                         : scene.origin + Vec3{given[0], given[1], given.size() > 2 ? given[2] : 0};
}

std::unique_ptr<Geometry> planesOf(const Settings& settings, const slicer::Scene& scene) {
    const std::vector<double>& path = settings.list("path");
    if (path.empty()) {
        const Vec3 normal = directionOf(settings).value_or(kUp);
        if (normal.z < 0) {
            throw InputError(
                "direction points down, so the nozzle would print from under the bed.");
        }
        return makePlanes(normal);
    }
    if (path.size() % 3 != 0) {
        throw InputError("path takes x,y,z for each of its points, as in 0,0,0 0,0,30 30,0,30.");
    }
    std::vector<Vec3> points;
    for (std::size_t index = 0; index < path.size(); index += 3) {
        points.push_back(scene.origin + Vec3{path[index], path[index + 1], path[index + 2]});
    }
    return makePlanesAlong(points, settings.numberUnlessAutomatic("bend_radius"));
}

/// Where layers fall toward, if `mode` is outside. Slicer4RTN turns it with the head.
Vec3 downhillOf(const Settings& settings) {
    if (const auto given = directionOf(settings)) {
        if (levelLength(*given) < 1e-6) {
            throw InputError("direction must not be upright: tilted layers fall toward it.");
        }
        return unit({given->x, given->y, 0});
    }
    const Vec2 way = polygon::atAngle(toRadians(
        settings.numberUnlessAutomatic("rot_fixed").value_or(0) + settings.number("rot_offset")));
    return {way.x, way.y, 0};
}

std::unique_ptr<Geometry> surfacesOf(const Settings& settings, const SheetSite& site) {
    const auto sheetOf = [&](const std::string& name, std::string_view absent) {
        try {
            return readSheet(settings.choice(name).empty() ? absent : settings.choice(name), site);
        } catch (const PlacedError&) {
            throw;
        } catch (const InputError&) {
            rethrowWithPlace(name);
        }
    };
    if (settings.choice("surfaceEnd").empty()) {
        return makeSurfaces(sheetOf("surface", "hemisphere"));
    }
    return makeBlend(sheetOf("surface", "flat"), sheetOf("surfaceEnd", ""), site.space,
                     settings.number("layer_height"));
}

}  // namespace

Slicing slicingOf(const Settings& settings) {
    if (!settings.isAutomatic("slicing")) {
        return kSlicingNames.find(settings.choice("slicing")).value_or(Slicing::Planar);
    }
    if (!settings.choice("surface").empty() || !settings.choice("surfaceEnd").empty()) {
        return Slicing::Surface;
    }
    if (!settings.choice("plan").empty() || !settings.list("path").empty()) {
        return Slicing::Planar;
    }
    const auto axes = settings.numberUnlessAutomatic("axis");
    if (settings.flag("belt") || axes == 3) {
        return Slicing::Tilted;
    }
    // A file of Slicer4RTN's need not name the axes.
    const bool isOfCones = !settings.isDefault("angle") || !settings.isDefault("mode");
    return settings.list("direction").empty() && (axes || isOfCones) ? Slicing::Conic
                                                                     : Slicing::Planar;
}

bool isLevel(const Settings& settings) {
    return slicingOf(settings) == Slicing::Planar && settings.list("path").empty() &&
           directionOf(settings).value_or(kUp) == kUp;
}

bool isOrdinary(const Settings& settings) {
    const double usualTilt =
        settings.numberUnlessAutomatic("axis") == 4 ? settings.number("angle") : 0;
    return isLevel(settings) && settings.choice("plan").empty() && !settings.flag("belt") &&
           settings.numberUnlessAutomatic("nozzle_tilt").value_or(usualTilt) == 0;
}

double steepestForUprightNozzle(const Settings& settings) {
    constexpr double kSpare = 5;
    return toRadians(std::clamp(settings.number("clearanceAngle") - kSpare, 1.0, 45.0));
}

std::unique_ptr<Geometry> makeGeometry(const Settings& settings, const slicer::Scene& scene,
                                       const Box& space, int axes) {
    const bool inside = settings.choice("mode") == "inside";
    const double slope = toRadians(inside ? -settings.number("angle") : settings.number("angle"));
    const Vec3 centre = centreOf(settings, scene);
    const Slicing slicing = slicingOf(settings);
    if (axes < 5 && (slicing == Slicing::Cylindrical || slicing == Slicing::Spherical)) {
        throw InputError(fmt::format(
            "{} layers stand upright, which a machine with {} axes cannot print. They need axis=5.",
            kSlicingNames(slicing), axes));
    }
    switch (slicing) {
        case Slicing::Tilted:
            return makePlanes(downhillOf(settings) * std::sin(slope) + kUp * std::cos(slope));
        case Slicing::Conic:
            return makeCones(centre, slope);
        case Slicing::Cylindrical:
            return makeCylinders(centre, directionOf(settings).value_or(kUp), space);
        case Slicing::Spherical:
            return makeSpheres(centre, space);
        case Slicing::Surface:
            return surfacesOf(settings, {scene, space, centre,
                                         axes == 5 ? toRadians(settings.number("angle"))
                                                   : steepestForUprightNozzle(settings),
                                         inside});
        default:
            return planesOf(settings, scene);
    }
}

}  // namespace spinneret::nonplanar
