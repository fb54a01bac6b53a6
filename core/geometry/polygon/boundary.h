#pragma once

#include <optional>

#include "core/geometry/polygon/polygons.h"

namespace spinneret::polygon {

/// The edges of a shape in a grid, to find quickly what a line meets.
class Boundary {
public:
    struct Edge {
        Point from;
        Point to;
        std::uint32_t ring = 0;
        /// How far along its ring it starts.
        double start = 0;
    };

    /// A point on an edge.
    struct Place {
        std::uint32_t edge = 0;
        Vec2 point;
    };

    struct Crossing {
        Place place;
        /// Of the way along the line.
        double share = 0;
        bool enters = false;
    };

    /// A part of a line that lies inside. An end that is not on the boundary has no place.
    struct Piece {
        Line points;
        std::optional<Place> first;
        std::optional<Place> last;
    };

    explicit Boundary(const Polygons& shape = {});

    /// In their order along the line.
    std::vector<Crossing> crossings(const Vec2& from, const Vec2& to) const;
    bool isCrossed(const Vec2& from, const Vec2& to) const;
    bool contains(const Vec2& point) const;
    std::optional<Place> nearest(const Vec2& point, double reach) const;
    void clip(const std::vector<Vec2>& line, std::vector<Piece>& pieces) const;

    const Edge& edge(std::uint32_t index) const {
        return edges_[index];
    }

    /// Of length 1, toward the inside.
    Vec2 inward(std::uint32_t edge) const {
        return leftOf(direction(edges_[edge].from, edges_[edge].to));
    }

    std::uint32_t ringOf(const Place& place) const {
        return edges_[place.edge].ring;
    }

    double positionOf(const Place& place) const {
        return edges_[place.edge].start + distance(edges_[place.edge].from, place.point);
    }

    /// For two places on one ring: how far it is along the ring, in the ring's direction.
    double ahead(const Place& from, const Place& to) const;

    /// The edges that start at the corners between them, going the shorter way round.
    std::vector<std::uint32_t> cornersBetween(const Place& from, const Place& to) const;

    std::uint32_t before(std::uint32_t edge) const;

    const Bounds& bounds() const {
        return bounds_;
    }

private:
    struct RingSpan {
        std::uint32_t first = 0;
        std::uint32_t count = 0;
        double length = 0;
    };

    int cellAt(double offset, int cells) const;
    template <typename Visit>
    void forEachCell(const Vec2& from, const Vec2& to, const Visit& visit) const;
    template <typename Visit>
    void forEachCrossing(const Vec2& from, const Vec2& to, const Visit& visit) const;

    std::vector<Edge> edges_;
    std::vector<RingSpan> rings_;
    Bounds bounds_;
    double perCell_ = 1;
    int columns_ = 1;
    int rows_ = 1;
    /// Cell c has the edges from members_[starts_[c]] to before members_[starts_[c + 1]].
    std::vector<std::uint32_t> starts_;
    std::vector<std::uint32_t> members_;
};

}  // namespace spinneret::polygon
