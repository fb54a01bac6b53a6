#include "core/geometry/mesh/builder.h"

#include <fmt/core.h>

#include <bit>
#include <utility>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::mesh {
namespace {

constexpr double kFarthestVertex = 1e12;
constexpr std::size_t kMostMaterials = 256;

std::uint64_t hashOf(const Vec3& point) {
    std::uint64_t hash = 0;
    for (const auto coordinate : kCoordinates) {
        // Adding 0 turns -0 into 0.
        hash = (hash ^ std::bit_cast<std::uint64_t>(point.*coordinate + 0.0)) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 32U;
    }
    return (hash * 0xD6E8FEB86659FD93) >> 32U;
}

}  // namespace

std::uint32_t& Builder::Volume::slotFor(const Vec3& point) {
    const std::size_t mask = slots.size() - 1;
    std::size_t place = hashOf(point) & mask;
    while (slots[place] != 0 && mesh.vertices[slots[place] - 1] != point) {
        place = (place + 1) & mask;
    }
    return slots[place];
}

std::uint32_t Builder::Volume::indexOf(const Vec3& point) {
    if (2 * mesh.vertices.size() >= slots.size()) {
        slots.assign(std::max<std::size_t>(2 * slots.size(), 64), 0);
        for (std::uint32_t index = 0; index < mesh.vertices.size(); ++index) {
            slotFor(mesh.vertices[index]) = index + 1;
        }
    }
    std::uint32_t& slot = slotFor(point);
    if (slot == 0) {
        mesh.vertices.push_back(point);
        slot = static_cast<std::uint32_t>(mesh.vertices.size());
    }
    return slot - 1;
}

void Builder::useMaterial(const std::string& material) {
    // No printer has a tool for the rest, which therefore share one volume.
    current_ =
        materials_.try_emplace(material, std::min(materials_.size(), kMostMaterials)).first->second;
    volumes_.resize(std::max(volumes_.size(), current_ + 1));
}

void Builder::add(const Vec3& a, const Vec3& b, const Vec3& c) {
    requireFewTriangles(++count_);
    for (const Vec3& corner : {a, b, c}) {
        const double reach = std::abs(corner.x) + std::abs(corner.y) + std::abs(corner.z);
        if (!std::isfinite(reach) || reach > kFarthestVertex) {
            throw InputError(
                fmt::format("triangle {} has a corner at ({:g}, {:g}, {:g}), which is no place.",
                            count_, corner.x, corner.y, corner.z));
        }
    }
    if (a != b && b != c && c != a) {
        Volume& volume = volumes_[current_];
        volume.mesh.triangles.push_back({volume.indexOf(a), volume.indexOf(b), volume.indexOf(c)});
    }
}

void Builder::addFace(std::span<const Vec3> vertices, std::span<const std::int64_t> corners,
                      std::int64_t first) {
    const auto vertexAt = [&](std::int64_t index) {
        requireVertex(index, vertices.size(), first);
        return vertices[static_cast<std::size_t>(index - first)];
    };
    if (corners.size() < 3) {
        throw InputError("a face has fewer than three corners. Is the file cut off?");
    }
    for (std::size_t corner = 2; corner < corners.size(); ++corner) {
        add(vertexAt(corners[0]), vertexAt(corners[corner - 1]), vertexAt(corners[corner]));
    }
}

std::vector<Mesh> Builder::finish() {
    std::vector<Mesh> meshes;
    for (Volume& volume : std::exchange(volumes_, {})) {
        if (!volume.mesh.triangles.empty()) {
            meshes.push_back(std::move(volume.mesh));
        }
    }
    return meshes;
}

void requireVertex(std::int64_t index, std::size_t count, std::int64_t first) {
    if (index < first || static_cast<std::uint64_t>(index - first) >= count) {
        throw InputError(fmt::format(
            "a face names vertex {}, which is out of range: there are {}, counted from {}.", index,
            count, first));
    }
}

void requireFewTriangles(std::uint64_t count) {
    if (count > limits::kTriangles) {
        throw LimitError(fmt::format("it has more triangles than the limit of {} million.",
                                     limits::kTriangles / 1'000'000));
    }
}

void requireFewVertices(std::uint64_t count) {
    if (count > limits::kTriangles) {
        throw LimitError(fmt::format("it lists more vertices than the limit of {} million.",
                                     limits::kTriangles / 1'000'000));
    }
}

double readCoordinate(std::string_view written) {
    const auto number = text::parseNumber(written);
    if (!number) {
        throw InputError(written.empty()
                             ? "a number is missing. Is the file cut off?"
                             : fmt::format("{} is not a finite number.", text::quote(written)));
    }
    return *number;
}

std::int64_t readIndex(std::string_view written) {
    const auto index = text::parseInteger(text::trim(written));
    if (!index) {
        throw InputError(written.empty()
                             ? "a number is missing. Is the file cut off?"
                             : fmt::format("{} is not a whole number.", text::quote(written)));
    }
    return *index;
}

}  // namespace spinneret::mesh
