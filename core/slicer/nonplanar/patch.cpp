#include "core/slicer/nonplanar/patch.h"

#include <fmt/core.h>

#include "core/slicer/nonplanar/place.h"

namespace spinneret::nonplanar {
namespace {

constexpr double kMostControlsAcross = 16;
constexpr std::uint32_t kPatchSteps = 128;
constexpr std::size_t kNurbsDegree = 3;

struct Control {
    Vec3 point;
    double weight = 1;
};

/// How much each of `count` control points counts at `along`, from 0 to 1. The knots are even, and
/// clamped at the ends, so the highest degree makes a Bézier curve.
std::vector<double> basisAt(double along, std::size_t count, std::size_t degree) {
    const auto spans = static_cast<double>(count - degree);
    const auto knot = [&](std::size_t index) {
        return std::clamp(static_cast<double>(index) - static_cast<double>(degree), 0.0, spans);
    };
    const double at = along * spans;
    const auto ramp = [&](std::size_t from, std::size_t to) {
        return knot(to) > knot(from) ? (at - knot(from)) / (knot(to) - knot(from)) : 0;
    };
    std::vector<double> basis(count + 1);
    basis[std::min(degree + static_cast<std::size_t>(at), count - 1)] = 1;
    for (std::size_t order = 1; order <= degree; ++order) {
        for (std::size_t index = 0; index < count; ++index) {
            basis[index] = ramp(index, index + order) * basis[index] +
                           (1 - ramp(index + 1, index + order + 1)) * basis[index + 1];
        }
    }
    return basis;
}

class Patch {
public:
    Patch(std::span<const double> numbers, bool isNurbs, const Box& space, const Vec3& origin)
        : columns_(countAt(numbers, 0)), rows_(countAt(numbers, 1)), isNurbs_(isNurbs) {
        numbers = numbers.subspan(2);
        const std::size_t each = numbers.size() / (columns_ * rows_);
        if (each * columns_ * rows_ != numbers.size() || (each != 1 && each != 3 && each != 4)) {
            throw InputError(fmt::format(
                "a patch of {} points takes 1, 3 or 4 numbers for each, and {} were given in all.",
                columns_ * rows_, numbers.size()));
        }
        for (std::size_t index = 0; index < columns_ * rows_; ++index) {
            const std::span<const double> own = numbers.subspan(index * each, each);
            const Vec3 spreadOut{
                std::lerp(space.min.x, space.max.x, shareOf(index % columns_, columns_)),
                std::lerp(space.min.y, space.max.y, shareOf(index / columns_, rows_)), own[0]};
            controls_.push_back({each == 1 ? spreadOut : origin + Vec3{own[0], own[1], own[2]},
                                 each == 4 ? own[3] : 1});
            if (controls_.back().weight < 1e-3) {
                throw InputError(fmt::format("the weight of point {} must be above 0.", index + 1));
            }
        }
    }

    Vec3 pointAt(double across, double along) const {
        const std::vector<double> ofColumn = basisAt(across, columns_, degreeFor(columns_));
        const std::vector<double> ofRow = basisAt(along, rows_, degreeFor(rows_));
        Vec3 sum;
        double weights = 0;
        for (std::size_t index = 0; index < controls_.size(); ++index) {
            const double weight =
                ofColumn[index % columns_] * ofRow[index / columns_] * controls_[index].weight;
            sum = sum + controls_[index].point * weight;
            weights += weight;
        }
        return sum * (1 / weights);
    }

private:
    static std::size_t countAt(std::span<const double> numbers, std::size_t index) {
        if (index >= numbers.size() || numbers[index] != std::floor(numbers[index]) ||
            numbers[index] < 2 || numbers[index] > kMostControlsAcross) {
            throw InputError(
                fmt::format("a patch starts with its columns and rows, each from 2 to {:g}, as in "
                            "bezier 3 2: 0 4 0, 0 4 0.",
                            kMostControlsAcross));
        }
        return static_cast<std::size_t>(numbers[index]);
    }

    static double shareOf(std::size_t index, std::size_t count) {
        return static_cast<double>(index) / static_cast<double>(count - 1);
    }

    std::size_t degreeFor(std::size_t count) const {
        return isNurbs_ ? std::min(count - 1, kNurbsDegree) : count - 1;
    }

    std::size_t columns_;
    std::size_t rows_;
    bool isNurbs_;
    std::vector<Control> controls_;
};

/// Seen from above, all of a patch must show the same side.
void requireUnfolded(const mesh::Mesh& mesh) {
    double shown = 0;
    for (const mesh::Triangle& triangle : mesh.triangles) {
        shown += mesh.normalOf(triangle).z;
    }
    for (const mesh::Triangle& triangle : mesh.triangles) {
        if (mesh.normalOf(triangle).z * shown < -1e-9 || std::abs(shown) < 1e-9) {
            throw PlacedError("The surface folds over itself", mesh.vertices[triangle[0]],
                              "Keep its control points in order along x and y.");
        }
    }
}

}  // namespace

mesh::Mesh meshOfPatch(std::span<const double> numbers, bool isNurbs, const Box& space,
                       const Vec3& origin) {
    const Patch patch(numbers, isNurbs, space, origin);
    mesh::Mesh mesh;
    for (std::uint32_t row = 0; row <= kPatchSteps; ++row) {
        for (std::uint32_t column = 0; column <= kPatchSteps; ++column) {
            const std::uint32_t here = row * (kPatchSteps + 1) + column;
            mesh.vertices.push_back(
                patch.pointAt(1.0 * column / kPatchSteps, 1.0 * row / kPatchSteps));
            if (row > 0 && column > 0) {
                const std::uint32_t before = here - kPatchSteps - 1;
                mesh.triangles.push_back({before - 1, before, here});
                mesh.triangles.push_back({before - 1, here, here - 1});
            }
        }
    }
    requireUnfolded(mesh);
    return mesh;
}

}  // namespace spinneret::nonplanar
