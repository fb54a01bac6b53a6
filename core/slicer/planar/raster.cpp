#include "core/slicer/planar/raster.h"

#include <fmt/core.h>

#include <unordered_map>

#include "core/base/limits.h"
#include "core/slicer/planar/cut.h"

namespace spinneret::slicer {
namespace {

struct LineCrossing {
    std::int64_t line = 0;
    /// In pixels.
    double x = 0;
    int winding = 0;
};

std::vector<LineCrossing> crossingsOf(const Polygons& rings, const PixelGrid& grid) {
    const auto onGrid = [&](const Point& point) {
        return Vec2{(point.x - grid.corner.x) / grid.pixel,
                    (point.y - grid.corner.y) / grid.pixel * kLinesInPixel - 0.5};
    };
    const auto lineAfter = [&](double y) {
        return std::llround(std::clamp(std::ceil(y), 0.0, 1.0 * grid.height * kLinesInPixel));
    };
    std::vector<LineCrossing> crossings;
    for (const Ring& ring : rings) {
        for (std::size_t index = 0; index < ring.size(); ++index) {
            const Vec2 from = onGrid(ring[index]);
            const Vec2 to = onGrid(ring[(index + 1) % ring.size()]);
            for (auto line = lineAfter(std::min(from.y, to.y));
                 line < lineAfter(std::max(from.y, to.y)); ++line) {
                const double x = from.x + (to.x - from.x) * (static_cast<double>(line) - from.y) /
                                              (to.y - from.y);
                crossings.push_back(
                    {line, std::clamp(x, 0.0, 1.0 * grid.width), to.y > from.y ? 1 : -1});
            }
        }
    }
    std::ranges::sort(crossings, {},
                      [](const LineCrossing& each) { return std::pair(each.line, each.x); });
    return crossings;
}

/// Marching squares, over rows as they come. The picture's rim must be empty.
class PixelTracer {
public:
    explicit PixelTracer(const PixelGrid& grid) : grid_(grid), last_(grid.width) {}

    void add(std::uint32_t y, std::span<const std::uint8_t> row) {
        for (std::uint32_t x = 0; x + 1 < row.size(); ++x) {
            if (((last_[x] ^ last_[x + 1]) | (last_[x] ^ row[x]) | (last_[x] ^ row[x + 1])) >=
                kHalfFull) {
                addSquare(x, y - 1, {last_[x], last_[x + 1], row[x + 1], row[x]});
            }
        }
        std::ranges::copy(row, last_.begin());
    }

    Polygons takeRings() {
        Polygons rings;
        for (const std::uint64_t start : starts_) {
            Ring ring;
            for (auto step = steps_.extract(start); step;
                 step = steps_.extract(step.mapped().next)) {
                ring.push_back(step.mapped().point);
            }
            if (!ring.empty()) {
                rings.push_back(std::move(ring));
            }
        }
        return rings;
    }

private:
    static constexpr int kHalfFull = 128;

    struct Step {
        Point point;
        std::uint64_t next = 0;
    };

    /// The outline goes from a side that leaves the solid to the next that enters it.
    void addSquare(std::uint32_t x, std::uint32_t y, const std::array<std::uint8_t, 4>& greys) {
        constexpr std::array<Vec2, 4> kCorners{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
        const std::uint64_t here = 2 * (std::uint64_t{y} * grid_.width + x);
        const std::array<std::uint64_t, 4> sides{here, here + 3,
                                                 here + 2 * std::uint64_t{grid_.width}, here + 1};
        const auto isFull = [&](std::size_t corner) {
            return greys.at(corner % 4) >= kHalfFull;
        };
        for (std::size_t side = 0; side < 4; ++side) {
            if (!isFull(side) || isFull(side + 1)) {
                continue;
            }
            std::size_t entering = side + 1;
            while (!isFull(entering + 1)) {
                ++entering;
            }
            const double share =
                (greys.at(side) - 127.5) / (greys.at(side) - greys.at((side + 1) % 4));
            const Vec2 within =
                kCorners.at(side) + (kCorners.at((side + 1) % 4) - kCorners.at(side)) * share;
            steps_[sides.at(side)] = {
                rounded(grid_.corner + (Vec2{x + 0.5, y + 0.5} + within) * grid_.pixel),
                sides.at(entering % 4)};
            starts_.push_back(sides.at(side));
        }
    }

    const PixelGrid& grid_;
    std::vector<std::uint8_t> last_;
    /// By the side of a square that they start on.
    std::unordered_map<std::uint64_t, Step> steps_;
    std::vector<std::uint64_t> starts_;
};

}  // namespace

void drawRows(const Polygons& rings, const PixelGrid& grid, const RowSink& rows) {
    constexpr int kFull = 1 << 16;
    const std::vector<LineCrossing> crossings = crossingsOf(rings, grid);
    std::vector<std::uint8_t> row(grid.width + 2);
    // How the cover changes from each pixel to the next.
    std::vector<int> steps(row.size());
    auto crossing = crossings.begin();
    for (std::uint32_t y = 0; y < grid.height; ++y) {
        std::size_t first = row.size();
        std::size_t end = 0;
        for (int winding = 0; crossing != crossings.end() && crossing->line / kLinesInPixel == y;
             ++crossing) {
            const int change =
                static_cast<int>(winding + crossing->winding != 0) - static_cast<int>(winding != 0);
            const auto pixel = static_cast<std::size_t>(crossing->x);
            const auto uncovered =
                static_cast<int>((crossing->x - static_cast<double>(pixel)) * kFull);
            winding += crossing->winding;
            steps[pixel] += change * (kFull - uncovered);
            steps[pixel + 1] += change * uncovered;
            first = std::min(first, pixel);
            end = std::max(end, pixel + 2);
        }
        int cover = 0;
        for (std::size_t x = first; x < end; ++x) {
            cover += std::exchange(steps[x], 0);
            row[x] = static_cast<std::uint8_t>((cover * 255 + kFull * kLinesInPixel / 2) /
                                               (kFull * kLinesInPixel));
        }
        rows(y, std::span(row).first(grid.width));
        std::fill_n(row.begin() + static_cast<std::ptrdiff_t>(first), std::max(first, end) - first,
                    0);
    }
}

Polygons tracePixels(const Polygons& rings, double pixel) {
    if (rings.empty()) {
        return {};
    }
    // All layers share one grid, through the scene's centre.
    const Bounds bounds = boundsOf(rings).grown(2 * pixel);
    const Vec2 corner =
        Vec2{std::floor(bounds.min.x / pixel), std::floor(bounds.min.y / pixel)} * pixel;
    const Vec2 size = (bounds.max - corner) * (1 / pixel) + Vec2{1, 1};
    if (size.x * size.y > limits::kPanelPixels) {
        throw LimitError(fmt::format(
            "A layer has more pixels than the limit of {} million. Use a larger pixelSize.",
            limits::kPanelPixels / 1'000'000));
    }
    const PixelGrid grid{corner, pixel, static_cast<std::uint32_t>(size.x),
                         static_cast<std::uint32_t>(size.y)};
    PixelTracer tracer(grid);
    drawRows(rings, grid,
             [&](std::uint32_t y, std::span<const std::uint8_t> row) { tracer.add(y, row); });
    return unite(thinned(tracer.takeRings(), std::max(kOutlineTolerance, pixel / 5)));
}

}  // namespace spinneret::slicer
