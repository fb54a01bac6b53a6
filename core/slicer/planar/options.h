#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/geometry/polygon/polygons.h"
#include "core/settings/settings.h"
#include "core/toolpath/emitter_options.h"

/// The planar slicer. Its stages are: models → Scene → Layers → Routes → a toolpath. Lengths within
/// a layer are in micrometres from the scene's centre, and heights are in mm.
namespace spinneret::slicer {

using polygon::Bounds;
using polygon::kPerMm;
using polygon::kPerSquareMm;
using polygon::Line;
using polygon::Point;
using polygon::Polygons;
using polygon::Ring;
using polygon::Vec2;

enum class Pattern { Lines, Grid, Triangles, Hexagons, Gyroid };
enum class Engine { Mesh, Voxel, Raster };
inline constexpr EnumNames<Engine, 3> kEngineNames{{"mesh", "voxel", "raster"}};

enum class Seam { Aligned, Nearest, Rear, Random };
enum class SupportKind { None, External, Everywhere };
enum class AdhesionType { None, Brim, Raft };
enum class HoleCompensation { Off, Arc, Polyhole };

/// What a modifier can change.
struct RegionSettings {
    std::size_t perimeters = 2;
    Pattern pattern = Pattern::Grid;
    /// From 0 to 1.
    double density = 0;
};

struct Modifier {
    /// In the first model's own coordinates. Absent if it is a mesh.
    std::optional<Box> box;
    /// Among the files of modifiers.
    std::size_t file = 0;
    std::optional<std::size_t> perimeters;
    std::optional<Pattern> pattern;
    std::optional<double> density;
    std::optional<std::size_t> tool;

    RegionSettings applyTo(const RegionSettings& build) const {
        return {perimeters.value_or(build.perimeters), pattern.value_or(build.pattern),
                density.value_or(build.density)};
    }
};

/// Beads as one tool lays them on one layer.
struct ExtrusionSize {
    double width = 0;
    /// From one to the next, so that they just fill the layer.
    double pitch = 0;
};

/// In mm.
struct Bed {
    Vec3 size;
    Vec2 centre;
    bool round = false;

    bool holds(const Vec2& fromCentre) const;
    std::string describe() const;
};

/// In mm/s.
struct Speeds {
    double usual = 0;
    double externalPerimeter = 0;
    double perimeter = 0;
    double infill = 0;
    double top = 0;
    double bridge = 0;
    double firstLayer = 0;
    /// For cooling.
    double slowest = 0;
};

/// The settings of `slice`, checked against each other, with automatic values filled in.
struct Options {
    struct Tool {
        /// In mm.
        double nozzle = 0;
        double lineWidth = 0;
        double maxSpeed = 0;
    };

    /// Throws InputError where settings contradict each other.
    explicit Options(settings::Settings given);

    ExtrusionSize extrusionOf(std::size_t tool, double height) const;
    std::size_t toolOfVolume(std::size_t volume) const;

    /// In micrometres, of a setting in mm.
    double length(std::string_view name) const {
        return settings.number(name) * kPerMm;
    }

    std::size_t count(std::string_view name) const {
        return static_cast<std::size_t>(settings.number(name));
    }

    /// Throws InputError if the tool cannot lay the layers that are asked for.
    void requireUsable(std::size_t tool) const;

    /// For the emitter, with only `used` heated.
    toolpath::EmitterOptions machine(const std::vector<std::size_t>& used) const;

    /// For those that only one stage reads.
    settings::Settings settings;
    Bed bed;
    double layerHeight;
    double firstLayerHeight;
    std::vector<Tool> tools;
    std::size_t defaultTool = 0;
    std::optional<std::size_t> infillTool;
    std::size_t supportTool = 0;
    RegionSettings build;
    std::vector<Modifier> modifiers;
    Speeds speeds;
    Seam seam;
    SupportKind support;
    AdhesionType adhesion;
    HoleCompensation holeCompensation;
    /// Mesh too where another slicer is to get the models.
    Engine engine;
};

}  // namespace spinneret::slicer
