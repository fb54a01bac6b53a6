#include "core/geometry/polygon/boundary.h"

#include <numeric>

namespace spinneret::polygon {
namespace {

/// Corners lie on whole numbers. Moved by this, no end of a line lies exactly on an edge.
constexpr Vec2 kOffGrid{0.0318309886, 0.0271828183};

}  // namespace

int Boundary::cellAt(double offset, int cells) const {
    return static_cast<int>(std::clamp(offset * perCell_, 0.0, cells - 1.0));
}

template <typename Visit>
void Boundary::forEachCell(const Vec2& from, const Vec2& to, const Visit& visit) const {
    Bounds span;
    span.include(from);
    span.include(to);
    if (!span.meets(bounds_)) {
        return;
    }
    const Vec2 left = (from.x < to.x ? from : to) - bounds_.min;
    const Vec2 right = (from.x < to.x ? to : from) - bounds_.min;
    const int last = cellAt(right.x, columns_);
    double y = left.y;
    for (int column = cellAt(left.x, columns_); column <= last; ++column) {
        const double nextY = column == last ? right.y
                                            : left.y + (right.y - left.y) *
                                                           ((column + 1) / perCell_ - left.x) /
                                                           (right.x - left.x);
        const int top = cellAt(std::max(y, nextY) + 1, rows_);
        for (int row = cellAt(std::min(y, nextY) - 1, rows_); row <= top; ++row) {
            visit(static_cast<std::size_t>(column) * static_cast<std::size_t>(rows_) +
                  static_cast<std::size_t>(row));
        }
        y = nextY;
    }
}

/// An edge that lies in several cells may come more than once.
template <typename Visit>
void Boundary::forEachCrossing(const Vec2& from, const Vec2& to, const Visit& visit) const {
    const Vec2 start = from + kOffGrid;
    const Vec2 way = to - from;
    forEachCell(start, start + way, [&](std::size_t cell) {
        for (std::uint32_t member = starts_[cell]; member < starts_[cell + 1]; ++member) {
            const Edge& edge = edges_[members_[member]];
            const double fromSide = cross(way, edge.from - start);
            const double toSide = cross(way, edge.to - start);
            if ((fromSide > 0) != (toSide > 0)) {
                const double share =
                    cross(edge.from - start, edge.to - edge.from) / (toSide - fromSide);
                if (share >= 0 && share < 1) {
                    visit(Crossing{{members_[member], start + way * share}, share, fromSide > 0});
                }
            }
        }
    });
}

Boundary::Boundary(const Polygons& shape) : bounds_(boundsOf(shape)) {
    for (const Ring& ring : shape) {
        RingSpan span{static_cast<std::uint32_t>(edges_.size()),
                      static_cast<std::uint32_t>(ring.size())};
        for (std::size_t index = 0; index < ring.size(); ++index) {
            const Point& next = ring[index + 1 == ring.size() ? 0 : index + 1];
            edges_.push_back(
                {ring[index], next, static_cast<std::uint32_t>(rings_.size()), span.length});
            span.length += distance(ring[index], next);
        }
        rings_.push_back(span);
    }
    if (edges_.empty()) {
        return;
    }
    const Vec2 size = bounds_.max - bounds_.min + Vec2{1, 1};
    const double cells = std::ceil(static_cast<double>(edges_.size()) / 2);
    perCell_ = std::min(std::sqrt(cells / (size.x * size.y)), cells / std::max(size.x, size.y));
    columns_ = static_cast<int>(size.x * perCell_) + 1;
    rows_ = static_cast<int>(size.y * perCell_) + 1;
    starts_.resize(static_cast<std::size_t>(columns_) * static_cast<std::size_t>(rows_) + 1);
    for (const Edge& edge : edges_) {
        forEachCell(edge.from, edge.to, [&](std::size_t cell) { ++starts_[cell]; });
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    members_.resize(starts_.back());
    for (std::uint32_t index = 0; index < edges_.size(); ++index) {
        forEachCell(edges_[index].from, edges_[index].to,
                    [&](std::size_t cell) { members_[--starts_[cell]] = index; });
    }
}

std::vector<Boundary::Crossing> Boundary::crossings(const Vec2& from, const Vec2& to) const {
    std::vector<Crossing> found;
    forEachCrossing(from, to, [&](const Crossing& crossing) { found.push_back(crossing); });
    const auto order = [](const Crossing& crossing) {
        return std::pair(crossing.share, crossing.place.edge);
    };
    std::ranges::sort(found, {}, order);
    found.erase(std::ranges::unique(found, {}, order).begin(), found.end());
    return found;
}

bool Boundary::isCrossed(const Vec2& from, const Vec2& to) const {
    bool crossed = false;
    forEachCrossing(from, to, [&](const Crossing&) { crossed = true; });
    return crossed;
}

bool Boundary::contains(const Vec2& point) const {
    if (!bounds_.meets({point, point})) {
        return false;
    }
    Crossing first{.share = 1, .enters = true};
    forEachCrossing(point, {point.x, bounds_.max.y + 1}, [&](const Crossing& crossing) {
        first = crossing.share < first.share ? crossing : first;
    });
    return !first.enters;
}

std::optional<Boundary::Place> Boundary::nearest(const Vec2& point, double reach) const {
    if (!bounds_.meets(Bounds{point, point}.grown(reach))) {
        return std::nullopt;
    }
    const Bounds box = Bounds{point - bounds_.min, point - bounds_.min}.grown(reach);
    std::optional<Place> best;
    double bestSquare = reach * reach;
    for (int column = cellAt(box.min.x, columns_); column <= cellAt(box.max.x, columns_);
         ++column) {
        const auto low = starts_.begin() + column * rows_ + cellAt(box.min.y, rows_);
        const auto high = starts_.begin() + column * rows_ + cellAt(box.max.y, rows_) + 1;
        for (std::uint32_t member = *low; member < *high; ++member) {
            const Edge& edge = edges_[members_[member]];
            const Vec2 on = nearestOnSegment(point, edge.from, edge.to);
            if (const double square = dot(on - point, on - point); square < bestSquare) {
                bestSquare = square;
                best = {members_[member], on};
            }
        }
    }
    return best;
}

void Boundary::clip(const std::vector<Vec2>& line, std::vector<Piece>& pieces) const {
    bool inside = contains(line.front());
    if (inside) {
        pieces.push_back({{rounded(line.front())}});
    }
    for (std::size_t index = 1; index < line.size(); ++index) {
        for (const Crossing& crossing : crossings(line[index - 1], line[index])) {
            if (crossing.enters && !inside) {
                pieces.push_back({{rounded(crossing.place.point)}, crossing.place});
            } else if (!crossing.enters && inside) {
                pieces.back().points.push_back(rounded(crossing.place.point));
                pieces.back().last = crossing.place;
            }
            inside = crossing.enters;
        }
        // Where rounding has crossed two edges, a line can seem to enter and never leave.
        if (inside && !bounds_.meets({line[index], line[index]})) {
            inside = false;
            pieces.pop_back();
        }
        if (inside) {
            pieces.back().points.push_back(rounded(line[index]));
        }
    }
}

double Boundary::ahead(const Place& from, const Place& to) const {
    const double difference = positionOf(to) - positionOf(from);
    return difference < 0 ? difference + rings_[ringOf(from)].length : difference;
}

std::uint32_t Boundary::before(std::uint32_t edge) const {
    const RingSpan& ring = rings_[edges_[edge].ring];
    return (edge == ring.first ? edge + ring.count : edge) - 1;
}

std::vector<std::uint32_t> Boundary::cornersBetween(const Place& from, const Place& to) const {
    const bool forward = ahead(from, to) <= ahead(to, from);
    std::vector<std::uint32_t> corners;
    for (std::uint32_t edge = (forward ? to : from).edge; edge != (forward ? from : to).edge;
         edge = before(edge)) {
        corners.push_back(edge);
    }
    if (forward) {
        std::ranges::reverse(corners);
    }
    return corners;
}

}  // namespace spinneret::polygon
