#include "core/motion/timeline.h"

#include <algorithm>
#include <utility>

namespace spinneret::motion {

void Timeline::add(const Point& point) {
    append(point);
    while (points_.size() > kMostPoints) {
        spacing_ *= 2;
        for (const Point& kept : std::exchange(points_, {})) {
            append(kept);
        }
    }
}

/// The last point is replaced for as long as the one before it is near enough.
void Timeline::append(const Point& point) {
    const std::size_t size = points_.size();
    if (size >= 2 && point.seconds - points_[size - 2].seconds <= spacing_) {
        points_.back() = point;
    } else {
        points_.push_back(point);
    }
}

double Timeline::secondsAt(std::uint64_t line) const {
    const auto after = std::ranges::lower_bound(points_, line, {}, &Point::line);
    if (after == points_.end()) {
        return points_.empty() ? 0 : points_.back().seconds;
    }
    const Point before = after == points_.begin() ? Point{} : *(after - 1);
    if (after->line == before.line) {
        return after->seconds;
    }
    const double share =
        static_cast<double>(line - before.line) / static_cast<double>(after->line - before.line);
    return before.seconds + share * (after->seconds - before.seconds);
}

}  // namespace spinneret::motion
