#include "server/pipeline/slicing/voxels.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/geometry/mesh/shells.h"
#include "core/geometry/mesh/stl.h"
#include "core/runtime/shared_library.h"
#include "core/slicer/voxel/voxel.h"
#include "core/text/strings.h"
#include "server/model/problem.h"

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

double voxelSizeFor(const slicer::Scene& scene, const slicer::Options& options) {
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

struct Shell {
    mesh::Model model;
    Box bounds;
    /// Below 0 for a cavity.
    double volume = 0;
    /// How many bodies and cavities lie round it in turn.
    std::size_t depth = 0;
    bool holdsOthers = false;
};

/// A level set knows only what can be reached from outside. So holes are closed first, and
/// cavities are kept apart. A body with no cavity of its own comes last: it may run through one.
voxel::Solids solidsOf(const mesh::Mesh& mesh) {
    std::vector<Shell> shells;
    for (mesh::Mesh& part : mesh::splitShells(mesh::capped(mesh))) {
        Shell& shell = shells.emplace_back(Shell{{"", {std::move(part)}}});
        shell.bounds = shell.model.bounds();
        shell.volume = shell.model.volume();
    }
    std::ranges::stable_sort(shells, std::greater(),
                             [](const Shell& shell) { return std::abs(shell.volume); });
    std::array<std::vector<Shell*>, 2> largerBySign;
    std::size_t deepest = 0;
    for (Shell& shell : shells) {
        const std::size_t sign = shell.volume < -1e-6 ? 1 : 0;
        for (Shell* other : largerBySign.at(1 - sign)) {
            if (other->bounds.contains(shell.bounds.min) &&
                other->bounds.contains(shell.bounds.max)) {
                shell.depth = std::max(shell.depth, other->depth + 1);
                other->holdsOthers = true;
            }
        }
        largerBySign.at(sign).push_back(&shell);
        deepest = std::max(deepest, shell.depth);
    }
    std::vector<std::vector<mesh::Model>> levels(deepest + deepest % 2 + 1);
    for (Shell& shell : shells) {
        const bool isLast = shell.depth % 2 == 0 && !shell.holdsOthers;
        (isLast ? levels.back() : levels[shell.depth]).push_back(std::move(shell.model));
    }
    voxel::Solids solids(levels.size());
    std::ranges::transform(levels, solids.begin(), mesh::joined);
    return solids;
}

}  // namespace

slicer::ModelFile openModel(const std::string& name, const fs::path& path) {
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

slicer::Scene loadScene(std::vector<slicer::ModelFile> models,
                        std::vector<slicer::ModelFile> modifiers, const slicer::Options& options,
                        Warnings& warnings) {
    slicer::Scene scene =
        slicer::makeScene(std::move(models), std::move(modifiers), options, warnings);
    if (options.engine != slicer::Engine::Voxel) {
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

void writeVoxels(const slicer::Scene& scene, const slicer::Options& options, ByteSink& sink) {
    sink.write(
        voxelModule().encode(solidsOf(mesh::joined(scene.models)), voxelSizeFor(scene, options)));
}

}  // namespace spinneret::slicing
