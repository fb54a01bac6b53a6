#include "core/slicer/nonplanar/collision_checker.h"

#include <fmt/core.h>

#include "core/base/parallel.h"
#include "core/slicer/nonplanar/place.h"

namespace spinneret::nonplanar {
namespace {

using polygon::kPerMm;
using slicer::Polygons;
using toolpath::ExtrusionRole;

// In mm: how often the nozzle is looked at. It comes nearest to anything at the outer wall.
constexpr double kWallStep = 1;
constexpr double kFillStep = 4;
/// In mm. A wall that spans more air than this is worth a warning.
constexpr double kLongestBridge = 20;
/// The same for one that stands out this far from the line between its two ends.
constexpr double kWidestLedge = 1.5;
/// The same for one that starts or ends in the air.
constexpr double kLongestStub = 3;
/// In radians. Once the body is known to collide, travels still keep the tip itself clear.
constexpr double kTipOpening = 0.35;

}  // namespace

CollisionChecker::CollisionChecker(const slicer::Scene& scene, const settings::Settings& job,
                                   const Head& head, Warnings& warnings)
    : origin_(scene.origin),
      head_(head),
      warnings_(warnings),
      opening_(toRadians(90 - job.number("clearanceAngle"))),
      pedestal_(job.number("zoff")),
      occupancy_(scene.bounds.grown(2)) {}

void CollisionChecker::beginSegment(const Segment& segment, const Stack& stack) {
    isFirstSegment_ = segment_ == nullptr;
    segment_ = &segment;
    const slicer::Options& options = segment.options;
    reach_ = std::hypot(options.tools[options.defaultTool].lineWidth, options.layerHeight) +
             OccupancyOctree::kVoxel;
    hasCollided_ = false;
    floats_ = false;
    hangsAt_.reset();
    findFloating(stack);
}

void CollisionChecker::findFloating(const Stack& stack) {
    const double width = segment_->options.tools[segment_->options.defaultTool].lineWidth * kPerMm;
    std::vector<Polygons> printable(stack.size());
    forEachInParallel(stack.size(), [&](std::size_t index) {
        printable[index] = offset(thinned(stack[index].outline, width / 8), -width / 3);
    });
    std::vector<std::optional<Vec3>> floating(stack.size());
    forEachInParallel(stack.size(), [&](std::size_t index) {
        const auto inScene = [&](const polygon::Point& corner) {
            return placeOf(corner, stack[index].slab, *segment_->geometry);
        };
        const auto isAnchored = [&](const polygon::Point& corner) {
            return inScene(corner).z < 2 * reach_ ||
                   occupancy_.isWithin(2 * reach_, inScene(corner));
        };
        const polygon::RingSet below(
            index > 0 ? offset(printable[index - 1], 2 * width, polygon::Corners::Round)
                      : Polygons());
        for (const Polygons& island : splitIslands(printable[index])) {
            if (intersect(island, below.near(boundsOf(island))).empty() &&
                std::ranges::none_of(island.front(), isAnchored)) {
                floating[index] = inScene(island.front().front());
            }
        }
    });
    const auto first = std::ranges::find_if(floating, &std::optional<Vec3>::has_value);
    floats_ = first != floating.end();
    if (floats_) {
        warnings_.push_back(segment_->say(fmt::format(
            "Plastic starts in mid-air at {}. {}", describePlace(**first - origin_),
            segment_->title.empty()
                ? "Layers must grow out from what stands on the bed: change their center, mode or "
                  "direction, or turn the model."
                : "Print the segment that carries it first, or change its center or mode.")));
    }
}

void CollisionChecker::endSegment() {
    endLayer();
    if (hangsAt_ && !floats_) {
        warnings_.push_back(
            segment_->say(fmt::format("A wall hangs in mid-air at {}. It needs steeper or other "
                                      "layers there, or something to print on.",
                                      describePlace(*hangsAt_ - origin_))));
    }
}

void CollisionChecker::endLayer() {
    for (const auto& [from, to] : layer_) {
        occupancy_.add(from, to);
    }
    layer_.clear();
}

std::string CollisionChecker::watch(std::span<const Pose> extrusion, ExtrusionRole role) {
    const double step = role == ExtrusionRole::ExternalPerimeter ? kWallStep : kFillStep;
    std::string collision;
    double untilNext = 0;
    // A closed wall joins itself, wherever its seam is.
    const bool isOpenWall = role == ExtrusionRole::ExternalPerimeter &&
                            distance(extrusion.front().at, extrusion.back().at) > kWidestLedge;
    span_ = {extrusion.front().at};
    spanIsStub_ = isOpenWall && !isHeld(extrusion.front().at);
    for (std::size_t index = 1; index < extrusion.size(); ++index) {
        const Pose& from = extrusion[index - 1];
        const Pose& to = extrusion[index];
        const double length = distance(from.at, to.at);
        while (untilNext < length && !hasCollided_) {
            const Vec3 nozzle = between(from.at, to.at, untilNext / length);
            if (touches(nozzle, between(from.attitude, to.attitude, untilNext / length),
                        opening_)) {
                collision = reportCollision(nozzle, remedyAt(to));
            }
            untilNext += step;
        }
        untilNext -= length;
        if (role == ExtrusionRole::ExternalPerimeter) {
            watchSupport(from.at, to.at);
        }
        collision += collision.empty() ? watchBed(to) : "";
        layer_.emplace_back(from.at, to.at);
        highestInLayer_ = std::max({highestInLayer_, from.at.z, to.at.z});
    }
    spanIsStub_ = spanIsStub_ || isOpenWall;
    endSpan();
    return collision;
}

/// By the cone, any tilt beyond the clearance would touch the bed, so this goes by the body's dip.
std::string CollisionChecker::watchBed(const Pose& pose) {
    const bool clears = std::max(pose.at.z + pedestal_, 0.0) >= dipOfBody(pose.attitude.tilt);
    if (clears || head_.belt || std::exchange(grazesBed_, true)) {
        return "";
    }
    return warnings_.emplace_back(segment_->say(fmt::format(
        "The nozzle's body would hit the bed, where it leans {:.0f}° at {}. Print on a pedestal, "
        "and give its height as zoff.",
        pose.attitude.tilt, describePlace(pose.at - origin_))));
}

void CollisionChecker::watchSupport(const Vec3& from, const Vec3& to) {
    const double length = distance(from, to);
    const int steps = static_cast<int>(length / kWallStep) + 1;
    for (int step = 1; step <= steps; ++step) {
        span_.push_back(between(from, to, 1.0 * step / steps));
        if (isHeld(span_.back())) {
            endSpan();
        }
    }
}

void CollisionChecker::endSpan() {
    const double longest = std::exchange(spanIsStub_, false) ? kLongestStub : kLongestBridge;
    const Vec3 chord = unit(span_.back() - span_.front());
    for (const Vec3& point : span_) {
        const Vec3 way = point - span_.front();
        if (!hangsAt_ && (distance(chord * dot(way, chord), way) > kWidestLedge ||
                          distance({}, way) > longest)) {
            hangsAt_ = point;
        }
    }
    span_ = {span_.back()};
}

bool CollisionChecker::isHeld(const Vec3& nozzle) const {
    return isOnBed(nozzle) || occupancy_.isWithin(reach_, nozzle);
}

bool CollisionChecker::isOnBed(const Vec3& nozzle) const {
    return nozzle.z < reach_ - OccupancyOctree::kVoxel;
}

bool CollisionChecker::touches(const Vec3& nozzle, const Attitude& attitude, double opening) const {
    // Plastic is known only to a voxel, so it must reach that far into the body.
    const Vec3 axis = head_.nozzleAxis(attitude);
    return occupancy_.isInCone(nozzle + axis * (OccupancyOctree::kVoxel / std::sin(opening)), axis,
                               opening);
}

std::optional<Vec3> CollisionChecker::findObstacle(std::span<const toolpath::Waypoint> way) const {
    constexpr double kDegreesInStep = 20;
    if (hasCollided_ && isFirstSegment_) {
        return std::nullopt;
    }
    // Within a segment, all that is printed lies under the layer that the tip follows.
    const double step = isFirstSegment_ ? kFillStep : 2 * OccupancyOctree::kVoxel;
    double untilNext = 1;
    for (std::size_t index = 1; index < way.size(); ++index) {
        const toolpath::Waypoint& from = way[index - 1];
        const toolpath::Waypoint& to = way[index];
        const double steps = std::max(distance(from.at, to.at) / step,
                                      swingBetween(from.attitude, to.attitude) / kDegreesInStep);
        while (untilNext < steps) {
            const Vec3 nozzle = between(from.at, to.at, untilNext / steps);
            if (touches(nozzle, between(from.attitude, to.attitude, untilNext / steps),
                        hasCollided_ ? std::min(kTipOpening, opening_) : opening_)) {
                return nozzle;
            }
            ++untilNext;
        }
        untilNext -= steps;
    }
    return std::nullopt;
}

std::string CollisionChecker::reportCollision(const Vec3& place, std::string_view remedy) {
    if (std::exchange(hasCollided_, true)) {
        return "";
    }
    return warnings_.emplace_back(segment_->say(
        fmt::format("The nozzle's body would collide with the part when its tip is at {}. {}",
                    describePlace(place - origin_), remedy)));
}

std::string CollisionChecker::remedyAt(const Pose& pose) const {
    const double askew = toDegrees(
        std::acos(std::clamp(dot(head_.nozzleAxis(pose.attitude), pose.frame.normal), -1.0, 1.0)));
    const double clearance = 90 - toDegrees(opening_);
    if (askew > clearance) {
        return fmt::format(
            "The layer is {:.0f}° from square to the nozzle there, and clearanceAngle is {:g}°. "
            "Use a smaller angle, or more axes.",
            askew, std::round(clearance * 10) / 10);
    }
    return fmt::format("{}, or raise clearanceAngle if the nozzle is slimmer.",
                       isFirstSegment_ ? "Use flatter layers"
                                       : "Change the order of the segments or where they meet");
}

}  // namespace spinneret::nonplanar
