#include "core/slicer/nonplanar/height_grid.h"

#include "core/base/error.h"

namespace spinneret::nonplanar {
namespace {

constexpr double kSmallestCell = 0.25;
constexpr double kMostCellsAcross = 800;
constexpr double kUncovered = -Box::kFar;

std::size_t asIndex(std::ptrdiff_t index) {
    return static_cast<std::size_t>(index);
}

}  // namespace

HeightGrid::HeightGrid(const Box& space)
    : cell_(std::max({kSmallestCell, (space.max.x - space.min.x) / kMostCellsAcross,
                      (space.max.y - space.min.y) / kMostCellsAcross})),
      corner_(space.min - Vec3{cell_, cell_, 0}),
      columns_(std::lround((space.max.x - space.min.x) / cell_) + 4),
      rows_(std::lround((space.max.y - space.min.y) / cell_) + 4),
      heights_(asIndex(columns_ * rows_), kUncovered) {}

void HeightGrid::cover(const mesh::Mesh& mesh) {
    const auto inCells = [&](std::uint32_t vertex) {
        const Vec3& point = mesh.vertices[vertex];
        return Vec3{(point.x - corner_.x) / cell_, (point.y - corner_.y) / cell_, point.z};
    };
    for (const auto& [a, b, c] : mesh.triangles) {
        coverTriangle(inCells(a), inCells(b), inCells(c));
    }
}

void HeightGrid::coverTriangle(const Vec3& a, const Vec3& b, const Vec3& c) {
    constexpr double kSlack = 1e-9;
    const double area = cross(b - a, c - a).z;
    if (std::abs(area) < kSlack) {
        return;
    }
    const auto nodesWithin = [&](double Vec3::*way, std::ptrdiff_t count) {
        const auto [least, most] = std::minmax({a.*way, b.*way, c.*way});
        return std::pair(std::max(std::lround(std::ceil(least - kSlack)), 0L),
                         std::min(std::lround(std::floor(most + kSlack)), count - 1));
    };
    const auto [firstColumn, lastColumn] = nodesWithin(&Vec3::x, columns_);
    const auto [firstRow, lastRow] = nodesWithin(&Vec3::y, rows_);
    for (auto row = firstRow; row <= lastRow; ++row) {
        for (auto column = firstColumn; column <= lastColumn; ++column) {
            const Vec3 node{static_cast<double>(column), static_cast<double>(row), 0};
            const double ofA = cross(b - node, c - node).z / area;
            const double ofB = cross(c - node, a - node).z / area;
            const double ofC = 1 - ofA - ofB;
            if (std::min({ofA, ofB, ofC}) >= -kSlack) {
                double& height = heights_[asIndex(row * columns_ + column)];
                height = std::max(height, ofA * a.z + ofB * b.z + ofC * c.z);
            }
        }
    }
}

void HeightGrid::sweep(const auto& relax) const {
    constexpr std::array<std::pair<int, int>, 4> kPassed{{{-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
    const std::ptrdiff_t count = columns_ * rows_;
    for (const std::ptrdiff_t way : {1, -1}) {
        for (std::ptrdiff_t node = way > 0 ? 0 : count - 1; node >= 0 && node < count;
             node += way) {
            for (const auto& [across, along] : kPassed) {
                const std::ptrdiff_t column = node % columns_ + way * across;
                const std::ptrdiff_t row = node / columns_ + way * along;
                if (column >= 0 && column < columns_ && row >= 0 && row < rows_) {
                    relax(asIndex(node), asIndex(row * columns_ + column),
                          cell_ * (across * along == 0 ? 1 : std::numbers::sqrt2));
                }
            }
        }
    }
}

void HeightGrid::spread() {
    if (std::ranges::max(heights_) == kUncovered) {
        throw InputError("it misses the model. It must be in the model's own coordinates.");
    }
    std::vector<double> away(heights_.size());
    std::ranges::transform(heights_, away.begin(),
                           [](double height) { return height == kUncovered ? Box::kFar : 0; });
    sweep([&](std::size_t node, std::size_t neighbour, double apart) {
        if (away[neighbour] + apart < away[node]) {
            away[node] = away[neighbour] + apart;
            heights_[node] = heights_[neighbour];
        }
    });
}

void HeightGrid::drape(double slope) {
    // Between the grid's eight directions, distances come out up to this much too long.
    constexpr double kDetour = 1.083;
    sweep([&](std::size_t node, std::size_t neighbour, double apart) {
        heights_[node] = std::max(heights_[node], heights_[neighbour] - slope / kDetour * apart);
    });
}

double HeightGrid::heightAt(double x, double y) const {
    const auto locate = [&](double offset, std::ptrdiff_t count) {
        const double cells = std::clamp(offset / cell_, 0.0, static_cast<double>(count) - 1.001);
        const auto whole = static_cast<std::ptrdiff_t>(cells);
        return std::pair(whole, cells - static_cast<double>(whole));
    };
    const auto [column, across] = locate(x - corner_.x, columns_);
    const auto [row, along] = locate(y - corner_.y, rows_);
    const std::size_t front = asIndex(row * columns_ + column);
    const std::size_t back = front + asIndex(columns_);
    const double atFront = heights_[front] + (heights_[front + 1] - heights_[front]) * across;
    const double atBack = heights_[back] + (heights_[back + 1] - heights_[back]) * across;
    return atFront + (atBack - atFront) * along;
}

}  // namespace spinneret::nonplanar
