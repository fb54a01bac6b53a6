#include "core/slicer/planar/infill.h"

namespace spinneret::slicer {
namespace {

using polygon::Boundary;

/// A longer link between solid lines would run beside one of them, in pitches.
constexpr double kLongestSolidLink = 4;
/// How far a solid's beads may be from their usual size, to give it just its volume.
constexpr double kLeastFlow = 0.4;
constexpr double kMostFlow = 1.5;

/// Walks from piece to piece. End 2p is the first of piece p, and 2p + 1 its last.
class Linker {
public:
    Linker(const Boundary& area, const Hatching& hatching, double longestLink)
        : area_(area), hatching_(hatching), used_(hatching.size()), links_(2 * hatching.size()) {
        std::vector<std::tuple<std::uint32_t, double, std::size_t>> ends;
        for (std::size_t end = 0; end < links_.size(); ++end) {
            if (const auto& place = placeOf(end)) {
                ends.emplace_back(area.ringOf(*place), area.positionOf(*place), end);
            }
        }
        std::ranges::sort(ends);
        std::size_t ringStart = 0;
        for (std::size_t index = 0; index < ends.size(); ++index) {
            const bool wraps = index + 1 == ends.size() ||
                               std::get<0>(ends[index + 1]) != std::get<0>(ends[index]);
            const std::size_t from = std::get<2>(ends[index]);
            const std::size_t to = std::get<2>(ends[wraps ? ringStart : index + 1]);
            const double length = area.ahead(*placeOf(from), *placeOf(to));
            if (length <= longestLink && length <= area.ahead(*placeOf(to), *placeOf(from))) {
                links_[from][0] = {to, length};
                links_[to][1] = {from, length};
            }
            ringStart = wraps ? index + 1 : ringStart;
        }
    }

    /// Empty if that piece is part of an earlier chain.
    Line chainFrom(std::size_t piece) {
        if (used_[piece]) {
            return {};
        }
        used_[piece] = true;
        Line chain = hatching_[piece].points;
        extend(chain, 2 * piece + 1);
        std::ranges::reverse(chain);
        extend(chain, 2 * piece);
        return chain;
    }

private:
    struct Link {
        std::size_t end = 0;
        double length = INFINITY;
    };

    const std::optional<Boundary::Place>& placeOf(std::size_t end) const {
        return end % 2 == 0 ? hatching_[end / 2].first : hatching_[end / 2].last;
    }

    double costOf(const Link& link) const {
        return used_[link.end / 2] ? INFINITY : link.length;
    }

    void extend(Line& chain, std::size_t end) {
        while (true) {
            const Link link =
                std::ranges::min(links_[end], {}, [&](const Link& each) { return costOf(each); });
            if (std::isinf(costOf(link))) {
                return;
            }
            for (const std::uint32_t corner :
                 area_.cornersBetween(*placeOf(end), *placeOf(link.end))) {
                chain.push_back(area_.edge(corner).from);
            }
            const Line& next = hatching_[link.end / 2].points;
            if (link.end % 2 == 0) {
                chain.insert(chain.end(), next.begin(), next.end());
            } else {
                chain.insert(chain.end(), next.rbegin(), next.rend());
            }
            used_[link.end / 2] = true;
            end = link.end ^ 1U;
        }
    }

    const Boundary& area_;
    const Hatching& hatching_;
    std::vector<bool> used_;
    /// For each end, the next one along the edge, and the one before.
    std::vector<std::array<Link, 2>> links_;
};

/// What a bridge at this angle costs: its spans, squared, and far more for one with a loose end.
double bridgeCost(const Boundary& bridge, const Boundary& below, double angle, double spacing,
                  double pitch) {
    constexpr double kLooseEnd = 1e6;
    Hatching lines;
    addParallels(bridge, angle, spacing, spacing / 2, lines);
    double cost = 0;
    double total = 0;
    for (const auto& line : lines) {
        const Vec2 from = line.points.front();
        const Vec2 to = line.points.back();
        // A wall that stands on the layer below holds a line too.
        const Vec2 beyond = polygon::direction(from, to) * pitch;
        const double length = distance(from, to);
        cost += length * (length + (below.contains(from - beyond) ? 0 : kLooseEnd) +
                          (below.contains(to + beyond) ? 0 : kLooseEnd));
        total += length;
    }
    return total > 0 ? cost / total : INFINITY;
}

}  // namespace

void addLinked(const Boundary& area, const Hatching& hatching, double longestLink, LineType feature,
               double pitch, ExtrusionLines& extrusionLines) {
    Linker linker(area, hatching, longestLink);
    for (std::size_t piece = 0; piece < hatching.size(); ++piece) {
        // A shorter one is a dot, which is not worth the way to it.
        if (Line chain = linker.chainFrom(piece); lengthOf(chain) > pitch) {
            extrusionLines.push_back({feature, std::move(chain), pitch});
        }
    }
}

void addSolid(const Polygons& island, double angle, double pitch, double overlap, LineType feature,
              ExtrusionLines& extrusionLines) {
    const Polygons reached = offset(island, overlap - pitch / 2);
    if (reached.empty()) {
        return;
    }
    // A whole number of lines fits across it.
    const Vec2 across = leftOf(polygon::atAngle(angle));
    const auto [low, high] = std::ranges::minmax(
        island.front(), {}, [&](const Point& point) { return dot(point, across); });
    const double extent = dot(high - low, across);
    const double spacing = std::max(extent / std::max(std::round(extent / pitch), 1.0), pitch / 2);

    const Boundary area(reached);
    Hatching hatching;
    addParallels(area, angle, spacing, dot(low, across) + spacing / 2, hatching);
    const std::size_t first = extrusionLines.size();
    addLinked(area, hatching, kLongestSolidLink * pitch, feature, pitch, extrusionLines);
    double length = 0;
    for (std::size_t index = first; index < extrusionLines.size(); ++index) {
        length += lengthOf(extrusionLines[index].points);
    }
    const double volume = areaOf(island);
    for (std::size_t index = first; index < extrusionLines.size(); ++index) {
        extrusionLines[index].pitch =
            std::clamp(volume / length, kLeastFlow * pitch, kMostFlow * pitch);
    }
}

double bridgeAngle(const Polygons& bridge, const Boundary& below, double pitch) {
    constexpr int kAnglesTried = 36;
    constexpr double kLinesTried = 40;
    const Boundary area(bridge);
    const double spacing =
        std::max(pitch, distance(area.bounds().min, area.bounds().max) / kLinesTried);
    double best = 0;
    double bestCost = INFINITY;
    for (int step = 0; step < kAnglesTried; ++step) {
        const double angle = std::numbers::pi * step / kAnglesTried;
        if (const double cost = bridgeCost(area, below, angle, spacing, pitch); cost < bestCost) {
            best = angle;
            bestCost = cost;
        }
    }
    return best;
}

}  // namespace spinneret::slicer
