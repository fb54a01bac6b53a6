#include "core/slicer/planar/seams.h"

#include <utility>

namespace spinneret::slicer {
namespace {

// What each is worth, as a distance from the seam below.
constexpr double kInnerCorner = 3 * kPerMm;
constexpr double kOuterCorner = 2 * kPerMm;
constexpr double kOverAir = 10 * kPerMm;
constexpr double kFreshSeam = 4 * kPerMm;
constexpr double kWeightOfTravel = 0.05;

Vec2 pointAlong(const Ring& ring, double along) {
    Vec2 from = ring.back();
    for (const Point& to : ring) {
        if (along < distance(from, to)) {
            return from + polygon::direction(from, to) * along;
        }
        along -= distance(std::exchange(from, to), to);
    }
    return from;
}

double worthOfCorner(const Ring& ring, std::size_t index) {
    const Vec2 in = polygon::direction(ring[(index + ring.size() - 1) % ring.size()], ring[index]);
    const Vec2 out = polygon::direction(ring[index], ring[(index + 1) % ring.size()]);
    return std::min(1 - dot(in, out), 1.0) * (cross(in, out) < 0 ? kInnerCorner : kOuterCorner);
}

}  // namespace

void Seams::startLayer(const polygon::Boundary& below) {
    below_ = &below;
    seamsBelow_ = std::exchange(seams_, {});
}

double Seams::costAt(const Ring& ring, std::size_t index, const Vec2& nozzle) const {
    const Point& point = ring[index];
    if (mode_ == Seam::Rear) {
        return std::abs(point.x) * 1e-3 - point.y;
    }
    const double cost = (below_->contains(point) ? 0 : kOverAir) - worthOfCorner(ring, index);
    if (mode_ == Seam::Nearest) {
        return cost + distance(nozzle, point);
    }
    const auto seam = seamsBelow_.nearest(point, kFreshSeam);
    return cost + (seam ? distance(seam->point, point) : 2 * kFreshSeam) +
           kWeightOfTravel * distance(nozzle, point);
}

Vec2 Seams::choose(const Ring& ring, const Vec2& nozzle) {
    if (mode_ == Seam::Random) {
        return pointAlong(ring, perimeterOf(ring) * static_cast<double>(random_() % 1000) / 1000);
    }
    std::size_t chosen = 0;
    double bestCost = INFINITY;
    for (std::size_t index = 0; index < ring.size(); ++index) {
        if (const double cost = costAt(ring, index, nozzle); cost < bestCost) {
            chosen = index;
            bestCost = cost;
        }
    }
    Vec2 best = ring[chosen];
    // On a curve the points differ from layer to layer, and the seam must not wander with them.
    const auto below = seamsBelow_.nearest(best, kFreshSeam);
    if (mode_ == Seam::Aligned && below && worthOfCorner(ring, chosen) < kOuterCorner / 10) {
        for (const std::size_t other : {chosen + 1, chosen + ring.size() - 1}) {
            const Vec2 on = nearestOnSegment(below->point, ring[chosen], ring[other % ring.size()]);
            best = distance(on, below->point) < distance(best, below->point) ? on : best;
        }
    }
    seams_.add(best, 0);
    return best;
}

}  // namespace spinneret::slicer
