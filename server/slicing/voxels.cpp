#include "server/slicing/voxels.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/mesh/shells.h"
#include "core/mesh/stl.h"
#include "core/text/strings.h"
#include "server/support/problem.h"
#include "server/support/shared_library.h"
#include "voxel/voxel.h"

namespace spinneret::slicing {
namespace {

constexpr std::string_view kVdbMagic = " BDV";

const voxel::Module& voxelModule() {
    try {
        static const SharedLibrary library("libspinneret_voxel.so", "libopenvdb10.0");
        return *SPINNERET_FIND(library, spinneretVoxelModule)();
    } catch (const Problem&) {
        throw InputError(
            "Voxels need OpenVDB (libopenvdb10.0), and a Spinneret that was built with "
            "SPINNERET_VOXEL.");
    }
}

double voxelSizeFor(const slice::Scene& scene, const slice::Options& options) {
    constexpr double kUsualSize = 0.1;
    constexpr double kUsualCount = 500;
    const Vec3 size = scene.bounds.max - scene.bounds.min;
    const double longest = std::max({size.x, size.y, size.z});
    const auto given = options.settings.numberUnlessAutomatic("voxelSize");
    const auto count = options.settings.numberUnlessAutomatic("voxelCount");
    if (given && count) {
        throw InputError("Give either voxelSize or voxelCount.");
    }
    const double voxel =
        count ? longest / *count : given.value_or(std::max(kUsualSize, longest / kUsualCount));
    double area = 0;
    for (const mesh::Model& model : scene.models) {
        for (const mesh::Mesh& volume : model.volumes) {
            for (const mesh::Triangle& triangle : volume.triangles) {
                area += distance({}, volume.normalOf(triangle)) / 2;
            }
        }
    }
    if (area / (voxel * voxel) > limits::kSurfaceVoxels) {
        throw LimitError(fmt::format(
            "At {:.3g} mm, the surface has more voxels than the limit of {} million. Use a "
            "voxelSize of {:.2g} or more.",
            voxel, limits::kSurfaceVoxels / 1'000'000,
            1.1 * std::sqrt(area / limits::kSurfaceVoxels)));
    }
    return voxel;
}

/// A level set knows only what can be reached from outside. So holes are closed first, and
/// cavities, with what floats in them, are kept apart.
voxel::Solids solidsOf(const mesh::Mesh& mesh) {
    std::vector<mesh::Model> bodies;
    std::vector<mesh::Model> cavities;
    std::vector<Box> hollows;
    for (mesh::Mesh& shell : mesh::splitShells(mesh::capped(mesh))) {
        mesh::Model own{"", {std::move(shell)}};
        if (own.volume() < -1e-6) {
            hollows.push_back(own.bounds());
            cavities.push_back(std::move(own));
        } else {
            bodies.push_back(std::move(own));
        }
    }
    const auto floating = std::ranges::stable_partition(bodies, [&](const mesh::Model& body) {
        return std::ranges::none_of(hollows, [own = body.bounds()](const Box& hollow) {
            return hollow.contains(own.min) && hollow.contains(own.max);
        });
    });
    return {mesh::joined({bodies.begin(), floating.begin()}), mesh::joined(cavities),
            mesh::joined(floating)};
}

}  // namespace

slice::ModelFile openModel(const std::string& name, const fs::path& path) {
    auto file = std::make_unique<FileSource>(path);
    if (file->size() == 0 || readUpTo(*file, kVdbMagic.size()) != kVdbMagic) {
        return {name, file->size() == 0 ? std::move(file) : std::make_unique<FileSource>(path)};
    }
    if (file->size() > limits::kModelBytes) {
        throw LimitError(fmt::format("{} is larger than the limit of {}.", name,
                                     text::formatBytes(limits::kModelBytes)));
    }
    const voxel::Module& module = voxelModule();
    mesh::Mesh surface;
    try {
        surface = module.read(path);
    } catch (const std::exception& error) {
        throw InputError(fmt::format("{} is damaged or cut off ({}). Export or copy it again.",
                                     name, text::shortName(error.what(), 200)));
    }
    if (surface.triangles.empty()) {
        throw InputError(name + " has no grid of numbers with a surface in it.");
    }
    StringSink stl;
    mesh::writeStl(surface, stl);
    return {name, std::make_unique<StringSource>(stl.bytes())};
}

slice::Scene loadScene(std::vector<slice::ModelFile> models,
                       std::vector<slice::ModelFile> modifiers, const slice::Options& options,
                       Warnings& warnings) {
    slice::Scene scene =
        slice::makeScene(std::move(models), std::move(modifiers), options, warnings);
    if (options.engine != slice::Engine::Voxel) {
        return scene;
    }
    const double voxel = voxelSizeFor(scene, options);
    for (mesh::Model& model : scene.models) {
        for (mesh::Mesh& volume : model.volumes) {
            volume = voxelModule().remesh(solidsOf(volume), voxel);
        }
        if (model.triangles() == 0) {
            throw InputError(fmt::format(
                "Nothing of {} is as thick as a voxel of {:.3g} mm. Use a smaller voxelSize.",
                model.name, voxel));
        }
    }
    return scene;
}

void writeVoxels(const slice::Scene& scene, const slice::Options& options, ByteSink& sink) {
    sink.write(
        voxelModule().encode(solidsOf(mesh::joined(scene.models)), voxelSizeFor(scene, options)));
}

}  // namespace spinneret::slicing
