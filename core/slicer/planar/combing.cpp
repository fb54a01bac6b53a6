#include "core/slicer/planar/combing.h"

namespace spinneret::slicer {
namespace {

/// A way keeps this far inside the edge that it follows, so that it does not seem to cross it.
constexpr double kEdgeClearance = 40;
/// In bead widths.
constexpr double kShortHop = 4;
/// A longer way round would ooze more, and take longer, than a retraction.
constexpr double kLongestDetour = 30 * kPerMm;

}  // namespace

std::optional<Vec2> Comb::stepInside(const Vec2& point) const {
    if (hidden_.contains(point)) {
        return point;
    }
    const auto place = hidden_.nearest(point, 3 * width_);
    if (!place) {
        return std::nullopt;
    }
    const Vec2 inside = place->point + polygon::direction(point, place->point) * kEdgeClearance;
    return hidden_.contains(inside) && !outline_.isCrossed(point, inside) ? std::optional(inside)
                                                                          : std::nullopt;
}

/// Wherever the straight line leaves, this goes round that ring to where the line last comes back.
std::optional<std::vector<Vec2>> Comb::followEdges(const Vec2& from, const Vec2& to) const {
    const auto crossings = hidden_.crossings(from, to);
    std::vector<Vec2> way{from};
    for (auto out = crossings.begin(); out != crossings.end();) {
        const auto back = std::find_if(
            crossings.rbegin(), std::make_reverse_iterator(out + 1), [&](const auto& crossing) {
                return hidden_.ringOf(crossing.place) == hidden_.ringOf(out->place);
            });
        if (back.base() == out + 1 || out->enters || !back->enters) {
            return std::nullopt;
        }
        way.push_back(out->place.point + hidden_.inward(out->place.edge) * kEdgeClearance);
        for (const std::uint32_t edge : hidden_.cornersBetween(out->place, back->place)) {
            const Vec2 inward =
                polygon::direction({}, hidden_.inward(edge) + hidden_.inward(hidden_.before(edge)));
            way.push_back(hidden_.edge(edge).from + inward * kEdgeClearance);
        }
        way.push_back(back->place.point + hidden_.inward(back->place.edge) * kEdgeClearance);
        out = back.base();
    }
    way.push_back(to);
    return way;
}

/// Leaves out each point that can be cut off. Its two ends may lie on an outer wall.
std::vector<Vec2> Comb::straightened(const std::vector<Vec2>& way) const {
    const auto isClear = [&](std::size_t from, std::size_t to) {
        const std::size_t ends = (from == 0 ? 1U : 0U) + (to + 1 == way.size() ? 1U : 0U);
        if (ends == 0) {
            return !hidden_.isCrossed(way[from], way[to]);
        }
        // Only the step off that wall, or onto it, may be outside.
        return !outline_.isCrossed(way[from], way[to]) &&
               std::ranges::all_of(hidden_.crossings(way[from], way[to]),
                                   [&](const auto& crossing) {
                                       return distance(crossing.place.point,
                                                       crossing.enters ? way.front() : way.back()) <
                                              kShortHop * width_;
                                   }) &&
               hidden_.contains((way[from] + way[to]) * 0.5);
    };
    std::vector<Vec2> kept{way.front()};
    std::size_t last = 0;
    for (std::size_t index = 1; index + 1 < way.size(); ++index) {
        if (!isClear(last, index + 1)) {
            kept.push_back(way[index]);
            last = index;
        }
    }
    kept.push_back(way.back());
    return kept;
}

std::optional<std::vector<Vec2>> Comb::findWay(const Vec2& from, const Vec2& to) const {
    auto straight =
        outline_.isCrossed(from, to) ? std::nullopt : std::optional(std::vector<Vec2>());
    if (straight && distance(from, to) < kShortHop * width_) {
        return straight;
    }
    const auto first = stepInside(from);
    const auto last = stepInside(to);
    auto way = first && last ? followEdges(*first, *last) : std::nullopt;
    if (!way) {
        return straight;
    }
    way->insert(way->begin(), from);
    way->push_back(to);
    std::vector<Vec2> shortest = straightened(*way);
    std::ranges::reverse(shortest);
    shortest = straightened(shortest);
    double length = 0;
    for (std::size_t index = 1; index < shortest.size(); ++index) {
        length += distance(shortest[index - 1], shortest[index]);
    }
    if (length > distance(from, to) + kLongestDetour) {
        return straight;
    }
    return std::vector(shortest.rbegin() + 1, shortest.rend() - 1);
}

}  // namespace spinneret::slicer
