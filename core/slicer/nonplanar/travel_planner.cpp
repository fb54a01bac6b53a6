#include "core/slicer/nonplanar/travel_planner.h"

namespace spinneret::nonplanar {
namespace {

using toolpath::Waypoint;

/// In mm: how far the nozzle backs out of a layer before it rises.
constexpr double kBackOff = 1;
constexpr double kHopRoundCentre = 0.4;

}  // namespace

TravelPlanner::TravelPlanner(const slicer::Scene& scene, const slicer::Options& job,
                             const HeadKinematics& kinematics, const CollisionChecker& collisions)
    : bed_(job.bed),
      offCentre_(scene.offCentre),
      kinematics_(kinematics),
      collisions_(collisions),
      lowest_(std::max(job.settings.number("motion_minz") - job.settings.number("zoff"),
                       job.firstLayerHeight)),
      ceiling_(job.bed.size.z - job.settings.number("zoff")) {}

bool TravelPlanner::isInReach(const Waypoint& point) const {
    const bool isOverBed =
        bed_.holds(offCentre_ + Vec2{point.at.x, point.at.y}) && point.at.z <= ceiling_;
    return (isOverBed || kinematics_.head().belt) &&
           (!kinematics_.isLimited() || std::abs(point.attitude.turn) <= 180);
}

std::optional<Way> TravelPlanner::alongLayer(const Curves& curves, const Pose& from,
                                             std::vector<Vec3> via, const Pose& to,
                                             double hop) const {
    via.insert(via.begin(), from.flat);
    via.push_back(to.flat);
    std::vector<Pose> poses{from};
    for (const Vec3& point : via) {
        curves.extend(poses, curves.geometry().beside({point.x, point.y, to.flat.z + hop},
                                                      poses.back().flat));
    }
    Way way{{from.at, from.attitude}};
    for (const Pose& pose : std::span(poses).subspan(1)) {
        way.push_back({{pose.at.x, pose.at.y, std::max(pose.at.z, lowest_)},
                       kinematics_.aim(pose.frame.normal, way.back().attitude)});
    }
    const double turns = std::round((way.back().attitude.turn - to.attitude.turn) / 360);
    way.push_back({to.at, {to.attitude.turn + 360 * turns, to.attitude.tilt}});
    if (kinematics_.isLimited()) {
        for (Waypoint& point : way) {
            point.attitude.turn = snappedToLimit(point.attitude.turn);
        }
    }
    const bool isClear =
        (turns == 0 || !kinematics_.isLimited()) &&
        std::ranges::all_of(way, [&](const Waypoint& each) { return isInReach(each); }) &&
        !collisions_.findObstacle(way);
    return isClear ? std::optional(way) : std::nullopt;
}

std::optional<Way> TravelPlanner::roundCentre(const Curves& curves, const Pose& from,
                                              const Pose& to) const {
    constexpr double kDegreesInStep = 15;
    constexpr double kSmallestCircle = 0.5;
    if (!curves.geometry().traits().turnsAboutOrigin || !kinematics_.isLimited()) {
        return std::nullopt;
    }
    const double sweep = to.attitude.turn - from.attitude.turn;
    const int steps = static_cast<int>(std::abs(sweep) / kDegreesInStep) + 1;
    std::vector<Vec3> via;
    for (int step = 1; step < steps; ++step) {
        const double share = 1.0 * step / steps;
        const Vec2 point =
            polygon::atAngle(std::atan2(from.flat.y, from.flat.x) + toRadians(sweep * share)) *
            std::max(std::lerp(levelLength(from.flat), levelLength(to.flat), share),
                     kSmallestCircle);
        via.push_back({point.x, point.y, 0});
    }
    return alongLayer(curves, from, std::move(via), to, kHopRoundCentre);
}

Way TravelPlanner::departure(const Waypoint& from, double above) const {
    Waypoint out{from.at + kinematics_.head().nozzleAxis(from.attitude) * kBackOff, from.attitude};
    out = isInReach(out) && out.at.z >= lowest_ ? out : from;
    const double wanted = collisions_.highest() + above + dipOfBody(kinematics_.head().nozzleTilt);
    const double clear = std::min(std::max(wanted, lowest_), ceiling_);
    const Vec3 up{out.at.x, out.at.y, std::max(out.at.z, clear)};
    return {from, out, {up, from.attitude}, {up, kinematics_.raised(from.attitude)}};
}

Way TravelPlanner::overhead(const Waypoint& from, const Waypoint& to,
                            std::optional<Vec3>& obstacle) const {
    // The body of a tilted nozzle reaches lower than its tip, so it may have to fly higher.
    Way way;
    for (const double above : {1, 2, 4, 8, 16, 32, 64}) {
        way = departure(from, above);
        const Way arrival = departure(to, above);
        way.insert(way.end(), arrival.rbegin(), arrival.rend());
        obstacle = collisions_.findObstacle(way);
        if (!obstacle) {
            break;
        }
    }
    return way;
}

}  // namespace spinneret::nonplanar
