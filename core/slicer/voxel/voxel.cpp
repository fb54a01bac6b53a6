#include "core/slicer/voxel/voxel.h"

#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>
#include <openvdb/tools/Composite.h>
#include <openvdb/tools/MeshToVolume.h>
#include <openvdb/tools/VolumeToMesh.h>

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

namespace spinneret::voxel {
namespace {

using openvdb::FloatGrid;

/// In voxels, to each side of the surface.
constexpr float kHalfBand = 2;

FloatGrid::Ptr levelSetOf(const mesh::Mesh& solid, const openvdb::math::Transform& transform) {
    std::vector<openvdb::Vec3s> points;
    points.reserve(solid.vertices.size());
    for (const Vec3& vertex : solid.vertices) {
        points.emplace_back(transform.worldToIndex(openvdb::Vec3d(vertex.x, vertex.y, vertex.z)));
    }
    std::vector<openvdb::Vec3I> triangles;
    triangles.reserve(solid.triangles.size());
    for (const auto& [a, b, c] : solid.triangles) {
        triangles.emplace_back(a, b, c);
    }
    const openvdb::tools::QuadAndTriangleDataAdapter<openvdb::Vec3s, openvdb::Vec3I> adapter(
        points, triangles);
    return openvdb::tools::meshToVolume<FloatGrid>(adapter, transform, kHalfBand, kHalfBand);
}

FloatGrid::Ptr levelSetOf(const Solids& solids, double voxelSize) {
    // With the bed between two voxels, a flat bottom comes out flat.
    const auto transform = openvdb::math::Transform::createLinearTransform(voxelSize);
    transform->postTranslate(openvdb::Vec3d(voxelSize / 2));
    FloatGrid::Ptr grid = levelSetOf(solids.front(), *transform);
    for (std::size_t index = 1; index < solids.size(); ++index) {
        if (solids[index].triangles.empty()) {
            continue;
        }
        const FloatGrid::Ptr other = levelSetOf(solids[index], *transform);
        if (index % 2 == 1) {
            openvdb::tools::csgDifference(*grid, *other);
        } else {
            openvdb::tools::csgUnion(*grid, *other);
        }
    }
    return grid;
}

/// Of a level set, whose inside is below `level`.
mesh::Mesh surfaceOf(const FloatGrid& grid, double level) {
    std::vector<openvdb::Vec3s> points;
    std::vector<openvdb::Vec4I> quads;
    openvdb::tools::volumeToMesh(grid, points, quads, level);
    mesh::Mesh surface;
    for (const openvdb::Vec3s& point : points) {
        surface.vertices.push_back({point.x(), point.y(), point.z()});
    }
    for (const openvdb::Vec4I& quad : quads) {
        surface.triangles.push_back({quad[0], quad[2], quad[1]});
        surface.triangles.push_back({quad[0], quad[3], quad[2]});
    }
    return surface;
}

template <typename Grid>
FloatGrid::Ptr asFloats(const openvdb::GridBase::Ptr& grid) {
    const auto typed = openvdb::gridPtrCast<Grid>(grid);
    return typed ? std::make_shared<FloatGrid>(*typed) : nullptr;
}

/// Where the space round it is above 0, a grid is a level set. In any other, what is at least half
/// as dense as the densest is solid, or what is 1 and more.
mesh::Mesh surfaceOfAny(FloatGrid& grid) {
    if (grid.background() > 0 && grid.getGridClass() != openvdb::GRID_FOG_VOLUME) {
        return surfaceOf(grid, 0);
    }
    float densest = 0;
    for (auto value = grid.beginValueOn(); value; ++value) {
        densest = std::max(densest, *value);
        value.setValue(-std::min(*value, 1.0F));
    }
    return surfaceOf(grid, -std::min(densest, 1.0F) / 2);
}

/// For as long as it lasts, the process can take only so much more memory.
class MemoryAllowance {
public:
    explicit MemoryAllowance(std::uint64_t bytes) {
        std::uint64_t pages = 0;
        std::ifstream("/proc/self/statm") >> pages;
        ::getrlimit(RLIMIT_AS, &before_);
        rlimit lowered = before_;
        lowered.rlim_cur = std::min<std::uint64_t>(
            before_.rlim_cur, pages * static_cast<std::uint64_t>(::getpagesize()) + bytes);
        ::setrlimit(RLIMIT_AS, &lowered);
    }

    MemoryAllowance(const MemoryAllowance&) = delete;
    MemoryAllowance& operator=(const MemoryAllowance&) = delete;

    ~MemoryAllowance() {
        ::setrlimit(RLIMIT_AS, &before_);
    }

private:
    rlimit before_{};
};

/// OpenVDB believes any length that a damaged file gives.
openvdb::GridPtrVecPtr readGrids(const std::string& path) {
    constexpr std::uint64_t kForAnyFile = 256 << 20;
    constexpr std::uint64_t kMostUnpackedPerByte = 200;
    const MemoryAllowance allowance(kForAnyFile +
                                    kMostUnpackedPerByte * std::filesystem::file_size(path));
    openvdb::io::File file(path);
    file.open(false);
    return file.getGrids();
}

mesh::Mesh read(const std::string& path) {
    const openvdb::GridPtrVecPtr grids = readGrids(path);
    for (const openvdb::GridBase::Ptr& grid : *grids) {
        for (const FloatGrid::Ptr& floats :
             {openvdb::gridPtrCast<FloatGrid>(grid), asFloats<openvdb::DoubleGrid>(grid),
              asFloats<openvdb::Int32Grid>(grid), asFloats<openvdb::BoolGrid>(grid)}) {
            if (floats) {
                return surfaceOfAny(*floats);
            }
        }
    }
    return {};
}

mesh::Mesh remesh(const Solids& solids, double voxelSize) {
    return surfaceOf(*levelSetOf(solids, voxelSize), 0);
}

std::string encode(const Solids& solids, double voxelSize) {
    const FloatGrid::Ptr grid = levelSetOf(solids, voxelSize);
    grid->setName("surface");
    std::ostringstream bytes;
    openvdb::io::Stream(bytes).write(openvdb::GridPtrVec{grid});
    return bytes.str();
}

}  // namespace
}  // namespace spinneret::voxel

const spinneret::voxel::Module* spinneretVoxelModule() {
    using namespace spinneret::voxel;
    static constexpr Module kModule{remesh, encode, read};
    openvdb::initialize();
    return &kModule;
}
