#include "core/geometry/polygon/point_pool.h"

namespace spinneret::polygon {
namespace {

constexpr Vec2 kSweepAxis{0.96, 0.28};

}  // namespace

void PointPool::add(const Vec2& point, std::size_t item) {
    byItem_.emplace(item, entries_.emplace(dot(point, kSweepAxis), Entry{point, item}));
}

void PointPool::remove(std::size_t item) {
    const auto [first, last] = byItem_.equal_range(item);
    for (auto own = first; own != last; ++own) {
        entries_.erase(own->second);
    }
    byItem_.erase(first, last);
}

std::optional<PointPool::Entry> PointPool::nearest(const Vec2& point, double reach) const {
    const double place = dot(point, kSweepAxis);
    std::optional<Entry> best;
    auto up = entries_.lower_bound(place);
    auto down = std::make_reverse_iterator(up);
    const auto tryNext = [&](auto& next, const auto& end) {
        if (next == end || std::abs(next->first - place) >= reach) {
            return false;
        }
        if (const double away = distance(point, next->second.point); away < reach) {
            reach = away;
            best = next->second;
        }
        ++next;
        return true;
    };
    for (bool more = true; more;) {
        more = tryNext(up, entries_.end());
        more = tryNext(down, entries_.rend()) || more;
    }
    return best;
}

}  // namespace spinneret::polygon
