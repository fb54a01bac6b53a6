#pragma once

#include <map>
#include <optional>

#include "core/geometry/polygon/polygons.h"

namespace spinneret::polygon {

/// Points that belong to numbered items, from which the nearest is taken again and again.
class PointPool {
public:
    struct Entry {
        Vec2 point;
        std::size_t item = 0;
    };

    /// An item may have several points.
    void add(const Vec2& point, std::size_t item);
    void remove(std::size_t item);
    std::optional<Entry> nearest(const Vec2& point, double reach = INFINITY) const;

private:
    using Entries = std::multimap<double, Entry>;

    /// By their place along a slanted axis, which rows of parts do not line up across.
    Entries entries_;
    std::multimap<std::size_t, Entries::iterator> byItem_;
};

}  // namespace spinneret::polygon
