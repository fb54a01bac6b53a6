#include "core/slicer/planar/scene.h"

#include <fmt/core.h>

#include <numeric>
#include <random>

#include "core/geometry/mesh/read.h"
#include "core/geometry/mesh/repair.h"
#include "core/geometry/mesh/stl.h"
#include "core/text/strings.h"

namespace spinneret::slicer {
namespace {

using mesh::Model;

/// In mm, for a model's longest side.
constexpr double kRefusedBelow = 2;
constexpr double kDoubtedBelow = 6;
/// What a random place leaves free for skirt, brim and raft, beyond their own settings, in mm.
constexpr double kRandomMargin = 3;

Vec3 sizeOf(const Box& box) {
    return box.max - box.min;
}

std::string describeSize(const Vec3& size) {
    return fmt::format("{:.4g} x {:.4g} x {:.4g} mm", size.x, size.y, size.z);
}

Transform poseOf(const settings::Settings& settings) {
    const std::vector<double>& scale = settings.list("scale");
    const std::vector<double>& turn = settings.list("rotate");
    if ((scale.size() != 1 && scale.size() != 3) || std::ranges::count(scale, 0) > 0) {
        throw InputError("scale takes one factor, or three for X, Y and Z. None may be 0.");
    }
    if (turn.size() != 1 && turn.size() != 3) {
        throw InputError("rotate takes one angle, about Z, or three: about X, Y and Z.");
    }
    return Transform::turning(turn.size() == 1 ? Vec3{0, 0, turn[0]}
                                               : Vec3{turn[0], turn[1], turn[2]})
        .after(Transform::scaling({scale.front(), scale[scale.size() / 2], scale.back()}));
}

void doubtIfTiny(const Model& model, const Vec3& size, const Options& options, Warnings& warnings) {
    const double longest = std::max({size.x, size.y, size.z});
    if (longest >= kDoubtedBelow || !options.settings.isDefault("scale")) {
        return;
    }
    const std::string doubt = fmt::format(
        "{} measures only {}. If it was drawn in inches, use scale=25.4, and if in metres, "
        "scale=1000. To print it as it is, use scale=1.",
        model.name, describeSize(size));
    if (longest < kRefusedBelow) {
        throw InputError(doubt);
    }
    warnings.push_back(doubt);
}

/// The front left corner of each, in rows no wider than `width`, the deepest first.
std::vector<Vec2> fillRows(const std::vector<Vec3>& sizes, double width, double gap, Vec2& extent) {
    std::vector<std::size_t> order(sizes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t index) { return sizes[index].y; });
    std::vector<Vec2> corners(sizes.size());
    Vec2 next;
    extent = {};
    for (const std::size_t index : order) {
        if (next.x > 0 && next.x + sizes[index].x > width) {
            next = {0, extent.y + gap};
        }
        corners[index] = next;
        extent = {std::max(extent.x, next.x + sizes[index].x),
                  std::max(extent.y, next.y + sizes[index].y)};
        next.x += sizes[index].x + gap;
    }
    return corners;
}

/// Tries rows of many widths, and takes those that stay furthest from the bed's edges.
std::vector<Vec2> arrange(const std::vector<Vec3>& sizes, const Options& options) {
    constexpr int kWidthsTried = 50;
    const Vec3& bed = options.bed.size;
    std::vector<Vec2> best;
    double bestShare = 0;
    for (int step = 1; step <= kWidthsTried; ++step) {
        Vec2 extent;
        std::vector<Vec2> corners = fillRows(sizes, bed.x * step / kWidthsTried,
                                             options.settings.number("model_spacing"), extent);
        const Vec2 share{extent.x / bed.x, extent.y / bed.y};
        const double used = options.bed.round ? distance({}, share) : std::max(share.x, share.y);
        if (best.empty() || used < bestShare) {
            bestShare = used;
            std::ranges::transform(corners, corners.begin(),
                                   [&](const Vec2& corner) { return corner - extent * 0.5; });
            best = corners;
        }
    }
    return best;
}

double toMicrons(double mm) {
    return std::round(mm * kPerMm) / kPerMm;
}

/// Measured from its own corner and rounded, a model is the same wherever it was drawn.
void moveCorner(Model& model, const Vec3& from, const Vec2& to) {
    const Vec3 shift{toMicrons(to.x), toMicrons(to.y), 0};
    for (mesh::Mesh& volume : model.volumes) {
        for (Vec3& vertex : volume.vertices) {
            vertex = Vec3{toMicrons(vertex.x - from.x), toMicrons(vertex.y - from.y),
                          toMicrons(vertex.z - from.z)} +
                     shift;
        }
    }
}

void requireFit(const Scene& scene, const Bed& bed) {
    bool fits = scene.bounds.max.z <= bed.size.z;
    for (const Model& model : scene.models) {
        for (const mesh::Mesh& volume : model.volumes) {
            fits = fits && std::ranges::all_of(volume.vertices, [&](const Vec3& vertex) {
                       return bed.holds({vertex.x, vertex.y});
                   });
        }
    }
    if (fits) {
        return;
    }
    const Vec3 size = sizeOf(scene.bounds);
    const Vec3 share{size.x / bed.size.x, size.y / bed.size.y, size.z / bed.size.z};
    const double over =
        std::max(bed.round ? std::hypot(share.x, share.y) : std::max(share.x, share.y), share.z);
    throw InputError(fmt::format(
        "{} larger than the bed: {} on a bed that is {} and takes a height of {:g} mm. Use {}a "
        "larger bed (bed_size_x, bed_size_y, bed_size_z), or scale by a further {:.2g}.",
        scene.models.size() == 1 ? scene.models.front().name + " is"
                                 : "Side by side, the models are",
        describeSize(size), bed.describe(), bed.size.z, scene.models.size() == 1 ? "" : "fewer, ",
        0.9 / over));
}

Vec2 randomPlace(const Scene& scene, const Options& options) {
    const settings::Settings& settings = options.settings;
    const double margin = kRandomMargin + settings.number("skirt_outset") +
                          std::max(settings.number("brim_width"), settings.number("raft_outset"));
    const Vec2 half{scene.bounds.max.x + margin, scene.bounds.max.y + margin};
    // The same input gives the same bytes, so without a seed the model itself is one.
    std::mt19937_64 random(static_cast<std::uint64_t>(
        settings.numberUnlessAutomatic("random_seed")
            .value_or(std::round(std::abs(scene.models.front().volume())))));
    const auto draw = [&](double room) {
        return toMicrons(std::max(room, 0.0) * (static_cast<double>(random() % 2001) / 1000 - 1));
    };
    constexpr int kPlacesTried = 100;
    for (int attempt = 0; attempt < kPlacesTried; ++attempt) {
        const Vec2 place{draw(options.bed.size.x / 2 - half.x),
                         draw(options.bed.size.y / 2 - half.y)};
        if (!options.bed.round ||
            options.bed.holds({std::abs(place.x) + half.x, std::abs(place.y) + half.y})) {
            return place;
        }
    }
    return {};
}

Model readSound(ModelFile file, const Options& options, Warnings& warnings) {
    Model model = mesh::readModel(std::move(file.source), file.name, warnings);
    Warnings unwanted;
    mesh::repair(model, options.settings.flag("report_faults") ? warnings : unwanted);
    return model;
}

/// A plan or a surface may name any mesh. Otherwise, one that no modifier names is a mistake.
std::vector<Model> readShapes(std::vector<ModelFile> files, const Options& options,
                              Warnings& warnings) {
    const bool mayBeNamed =
        std::ranges::any_of(std::array{"plan", "surface", "surfaceEnd"}, [&](const char* name) {
            return text::contains(text::toLower(options.settings.choice(name)), "mesh");
        });
    std::vector<Model> meshes;
    for (ModelFile& file : files) {
        if (!mayBeNamed && std::ranges::none_of(options.modifiers, [&](const Modifier& modifier) {
                return !modifier.box && modifier.file == meshes.size();
            })) {
            throw InputError(
                fmt::format("{} changes nothing. Say what it should, as in modifiers = mesh {}: "
                            "infill_density=100.",
                            file.name, meshes.size() + 1));
        }
        meshes.push_back(readSound(std::move(file), options, warnings));
    }
    return meshes;
}

std::vector<Model> shapesOfModifiers(const std::vector<Model>& meshes, const Options& options) {
    std::vector<Model> shapes;
    for (const Modifier& modifier : options.modifiers) {
        if (!modifier.box && modifier.file >= meshes.size()) {
            throw InputError(fmt::format("modifiers names mesh {}, and {} were given.",
                                         modifier.file + 1, meshes.size()));
        }
        shapes.push_back(modifier.box ? Model{"A box", {mesh::meshOf(*modifier.box)}}
                                      : meshes[modifier.file]);
    }
    return shapes;
}

/// Takes shapes from the first model's own coordinates to the scene, as that model's corner goes.
void carryAlong(std::vector<Model>& shapes, const Transform& pose, const Vec3& from,
                const Vec2& to) {
    constexpr double kFarthest = 100'000;
    for (Model& shape : shapes) {
        shape.apply(pose);
        moveCorner(shape, from, to);
        if (const Box box = shape.bounds();
            std::max(distance({}, box.min), distance({}, box.max)) > kFarthest) {
            throw InputError(shape.name +
                             " is a region that reaches more than 100 m from the model.");
        }
    }
}

/// Z counts for nothing, because the model is set down on the bed.
Vec3 levelPointOf(const settings::Settings& settings, std::string_view name) {
    const std::vector<double>& given = settings.list(name);
    if (given.size() == 1 || given.size() > 3) {
        throw InputError(fmt::format("{} takes x,y.", name));
    }
    return given.empty() ? Vec3{} : Vec3{given[0], given[1], 0};
}

Vec2 offCentreOf(const Scene& scene, const Options& options) {
    if (options.settings.list("bed_center").empty()) {
        return options.settings.flag("random_pos") ? randomPlace(scene, options) : Vec2{};
    }
    const Vec3 centre = levelPointOf(options.settings, "bed_center") - scene.origin;
    return Vec2{toMicrons(centre.x), toMicrons(centre.y)} - options.bed.centre;
}

}  // namespace

Scene makeScene(std::vector<ModelFile> models, std::vector<ModelFile> modifiers,
                const Options& options, Warnings& warnings) {
    const Transform pose = poseOf(options.settings);
    Scene scene;
    std::vector<Vec3> sizes;
    Vec3 recentred;
    for (ModelFile& file : models) {
        Model& model = scene.models.emplace_back(readSound(std::move(file), options, warnings));
        if (const Box own = model.bounds(); sizes.empty() && options.settings.flag("recenter")) {
            recentred = {(own.min.x + own.max.x) / 2, (own.min.y + own.max.y) / 2, 0};
        }
        model.apply(pose);
        const Vec3 size = sizeOf(model.bounds());
        doubtIfTiny(model, size, options, warnings);
        if (std::min({size.x, size.y, size.z}) * kPerMm < 1 || model.triangles() == 0) {
            throw InputError(fmt::format("{} is flat, and encloses nothing: it measures {}.",
                                         model.name, describeSize(size)));
        }
        sizes.push_back({toMicrons(size.x), toMicrons(size.y), size.z});
    }
    const std::vector<Vec2> corners = arrange(sizes, options);
    const Vec3 corner = scene.models.front().bounds().min;
    scene.shapes = readShapes(std::move(modifiers), options, warnings);
    scene.modifiers = shapesOfModifiers(scene.shapes, options);
    carryAlong(scene.shapes, pose, corner, corners.front());
    carryAlong(scene.modifiers, pose, corner, corners.front());
    const Vec3 origin = pose(recentred) - corner - levelPointOf(options.settings, "translate");
    scene.origin = {origin.x + toMicrons(corners.front().x),
                    origin.y + toMicrons(corners.front().y), 0};
    for (std::size_t index = 0; index < scene.models.size(); ++index) {
        Model& model = scene.models[index];
        moveCorner(model, model.bounds().min, corners[index]);
        const Box placed = model.bounds();
        scene.bounds.include(placed.min);
        scene.bounds.include(placed.max);
    }
    // What a belt printer calls its height is the length of its belt.
    const Vec3& size = options.bed.size;
    requireFit(scene, options.settings.flag("belt") ? Bed{{size.x, size.z, size.y}} : options.bed);
    scene.offCentre = offCentreOf(scene, options);
    if (!options.settings.list("bed_center").empty() &&
        !options.bed.holds({std::abs(scene.offCentre.x) + scene.bounds.max.x,
                            std::abs(scene.offCentre.y) + scene.bounds.max.y})) {
        throw InputError(
            fmt::format("bed_center, which is where the model's own origin lands, puts it off the "
                        "bed, which is "
                        "{}. Leave it out, or use recenter.",
                        options.bed.describe()));
    }
    return scene;
}

const Model& Scene::shape(double number) const {
    if (number != std::floor(number) || number < 1 || number > static_cast<double>(shapes.size())) {
        throw InputError(fmt::format("It names mesh {:g}, and {} came with the job as modifiers.",
                                     number, shapes.size()));
    }
    return shapes[static_cast<std::size_t>(number) - 1];
}

void writeScene(const Scene& scene, const Options& options, ByteSink& sink) {
    const Vec2 centre = options.bed.centre + scene.offCentre;
    const Vec3 shift{centre.x, centre.y, 0};
    const auto addTriangles = [&](const mesh::TriangleSink& triangles) {
        for (const Model& model : scene.models) {
            for (const mesh::Mesh& volume : model.volumes) {
                for (const auto& [a, b, c] : volume.triangles) {
                    triangles(volume.vertices[a] + shift, volume.vertices[b] + shift,
                              volume.vertices[c] + shift);
                }
            }
        }
    };
    mesh::writeStl(addTriangles, sink);
}

}  // namespace spinneret::slicer
