#include "core/slicer/nonplanar/inverse_mapper.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/toolpath/emitter.h"

namespace spinneret::nonplanar {
namespace {

using toolpath::Approach;
using toolpath::Extrusion;
using toolpath::Path;

/// In mm. Earlier segments are known only to a voxel, so a travel among them keeps this far off.
constexpr double kHopAmongSegments = 0.6;
/// In mm above all that is printed. End code may cross the part at this height.
constexpr double kLastLift = 5;
/// A travel that follows its layer higher above the print than this looks for a lower way.
constexpr double kHighestClimb = 10;

double topOf(const Way& way) {
    return std::ranges::max(way, {}, [](const toolpath::Waypoint& point) { return point.at.z; })
        .at.z;
}

}  // namespace

InverseMapper::InverseMapper(const slicer::Scene& scene, const slicer::Options& job,
                             const HeadKinematics& kinematics, CollisionChecker& collisions,
                             toolpath::PathSink& sink)
    : kinematics_(kinematics),
      collisions_(collisions),
      travelPlanner_(scene, job, kinematics, collisions),
      sink_(sink) {}

void InverseMapper::addLevel(Path path) {
    const Attitude attitude = kinematics_.raised({});
    path.layer = layer_ = 0;
    path.way = {{path.start, attitude}};
    for (Extrusion& extrusion : path.extrusions) {
        extrusion.attitude = attitude;
    }
    nozzle_ = {.at = path.extrusions.back().to, .attitude = attitude};
    sink_.add(path);
}

void InverseMapper::beginSegment(const Segment& segment, bool sharesLayer) {
    const settings::Settings& settings = segment.options.settings;
    isFirstSegment_ = segment_ == nullptr;
    segment_ = &segment;
    curves_.emplace(segment, kinematics_.head().rotationAxis != '\0');
    flow_ = settings.number("erate");
    flowLimits_ = {settings.number("efmin"), settings.number("efmax")};
    if (flowLimits_.first > flowLimits_.second) {
        throw InputError("efmin is above efmax.");
    }
    fastest_ = settings.number("max_speed") > 0 ? settings.number("max_speed") : Box::kFar;
    hop_ = std::max(settings.number("retract_lift"), isFirstSegment_ ? 0 : kHopAmongSegments);
    isInSegment_ = false;
    layer_ = sharesLayer ? -1 : layer_;
}

void InverseMapper::beginBand(const Vec2& scale) {
    scale_ = scale;
    flatLayer_.reset();
}

Vec3 InverseMapper::unscaled(const Vec3& point) const {
    return {point.x / scale_.x, point.y / scale_.y, point.z};
}

void InverseMapper::add(const Path& flat) {
    if (flat.extrusions.empty()) {
        return;
    }
    if (std::exchange(flatLayer_, flat.layer) != flat.layer) {
        collisions_.endLayer();
        ++layer_;
    }
    Run whole{{curves_->poseAt(unscaled(flat.start))}};
    for (const Extrusion& extrusion : flat.extrusions) {
        curves_->extend(whole.poses, unscaled(extrusion.to));
        whole.sources.resize(whole.poses.size() - 1, &extrusion);
    }
    Attitude last = nozzle_ ? nozzle_->attitude : Attitude{};
    for (Pose& pose : whole.poses) {
        last = pose.attitude = kinematics_.aim(pose.frame.normal, last);
    }
    if (!kinematics_.isLimited()) {
        lay(whole, flat, true);
        return;
    }
    bool isFirst = true;
    for (Run& run : splitAtLimit(whole)) {
        lay(run, flat, std::exchange(isFirst, false));
    }
}

std::vector<InverseMapper::Run> InverseMapper::splitAtLimit(const Run& whole) const {
    double wound = 360 * std::round(whole.poses.front().attitude.turn / 360);
    std::vector<Run> runs(1);
    const auto append = [&](Pose pose) {
        pose.attitude.turn = snappedToLimit(pose.attitude.turn - wound);
        runs.back().poses.push_back(pose);
    };
    append(whole.poses.front());
    for (std::size_t index = 1; index < whole.poses.size(); ++index) {
        const Pose& from = whole.poses[index - 1];
        const Pose& to = whole.poses[index];
        if (std::abs(snappedToLimit(to.attitude.turn - wound)) > 180) {
            const double limit = wound + std::copysign(180, to.attitude.turn - wound);
            const double share =
                (limit - from.attitude.turn) / (to.attitude.turn - from.attitude.turn);
            Pose crossing = curves_->poseAt(between(from.flat, to.flat, std::max(share, 0.0)));
            crossing.attitude = {limit, from.attitude.tilt};
            if (share > 0) {
                append(crossing);
                runs.back().sources.push_back(whole.sources[index - 1]);
            }
            wound += 2 * (limit - wound);
            runs.emplace_back();
            append(crossing);
        }
        append(to);
        runs.back().sources.push_back(whole.sources[index - 1]);
    }
    std::erase_if(runs, [](const Run& run) { return run.sources.empty(); });
    return runs;
}

void InverseMapper::lay(Run& run, const Path& flat, bool isFirst) {
    Path path{flat.role, layer_, run.poses.front().at};
    path.tool = flat.tool;
    path.approach = isFirst ? flat.approach : Approach::Retracted;
    std::vector<Vec3> via(isFirst ? flat.via.size() : 0);
    std::transform(flat.via.begin(), flat.via.begin() + std::ssize(via), via.begin(),
                   [&](const Vec3& point) { return unscaled(point); });
    findWay(run, std::move(via), path);
    path.hazard += collisions_.watch(run.poses, path.role);
    path.extrusions.reserve(run.sources.size());
    for (std::size_t index = 0; index < run.sources.size(); ++index) {
        path.extrusions.push_back(
            extrusionOf(run.poses[index], run.poses[index + 1], *run.sources[index]));
    }
    extrusions_ += path.extrusions.size();
    if (extrusions_ > limits::kGeneratedMoves) {
        throw LimitError(fmt::format("The print needs more moves than the limit of {} million.",
                                     limits::kGeneratedMoves / 1'000'000));
    }
    nozzle_ = run.poses.back();
    isInSegment_ = true;
    sink_.add(path);
}

void InverseMapper::findWay(Run& run, std::vector<Vec3> via, Path& path) {
    const Pose& start = run.poses.front();
    if (!nozzle_) {
        path.way = {{start.at, start.attitude}};
        return;
    }
    std::optional<Way> way;
    if (isInSegment_) {
        way = travelPlanner_.alongLayer(*curves_, *nozzle_, std::move(via), start,
                                        path.approach == Approach::Retracted ? hop_ : 0);
    }
    if (!way) {
        path.approach = Approach::Retracted;
        way = isInSegment_ ? travelPlanner_.roundCentre(*curves_, *nozzle_, start) : std::nullopt;
    }
    if (!way || topOf(*way) > std::max(collisions_.highest(), start.at.z) + kHighestClimb) {
        std::optional<Vec3> obstacle;
        Way overhead = travelPlanner_.overhead({nozzle_->at, nozzle_->attitude},
                                               {start.at, start.attitude}, obstacle);
        // What is in the way at the bead's own start is the bead's to explain.
        if (!way && obstacle && !collisions_.isTouching(start)) {
            path.hazard = collisions_.reportCollision(
                *obstacle,
                "No travel clears it. Change the order of the segments, or their layers.");
        }
        if (!way || (!obstacle && topOf(overhead) < topOf(*way))) {
            way = std::move(overhead);
            path.approach = Approach::Retracted;
        }
    }
    const double wound = way->back().attitude.turn - start.attitude.turn;
    for (Pose& pose : run.poses) {
        pose.attitude.turn += wound;
    }
    path.way = std::move(*way);
}

Extrusion InverseMapper::extrusionOf(const Pose& from, const Pose& to,
                                     const Extrusion& flat) const {
    const Vec3 step = to.flat - from.flat;
    const Frame middle =
        curves_->geometry().frameAt(between(from.flat, to.flat, 0.5) - Vec3{0, 0, flat.height / 2});
    const double flatVolume = flat.area() * levelLength({step.x * scale_.x, step.y * scale_.y, 0});
    const double volume =
        flatVolume * flow_ *
        std::clamp(middle.volume / (scale_.x * scale_.y), flowLimits_.first, flowLimits_.second);
    const double area = volume / std::max(distance(from.at, to.at), 1e-9);

    Extrusion extrusion = flat;
    extrusion.to = to.at;
    extrusion.attitude = to.attitude;
    extrusion.height = std::max(flat.height * middle.thickness, toolpath::kResolution);
    extrusion.width = toolpath::widthForPitch(area / extrusion.height, extrusion.height);
    extrusion.mmPerMinute = std::min(extrusion.mmPerMinute, fastest_);
    // A wide bead must ask no more of the hotend than a usual one at its fastest.
    const slicer::Options& options = segment_->options;
    extrusion.mmPerMinute =
        std::min(extrusion.mmPerMinute,
                 std::floor(options.tools[options.defaultTool].maxSpeed * flat.area() / area) * 60);
    if (collisions_.isOnBed(from.at) || collisions_.isOnBed(to.at)) {
        extrusion.mmPerMinute = std::min(extrusion.mmPerMinute, 60 * options.speeds.firstLayer);
        extrusion.fan = 0;
    }
    extrusion.mmPerMinute = std::max(extrusion.mmPerMinute, 1.0);
    return extrusion;
}

Way InverseMapper::departure() const {
    return nozzle_ ? travelPlanner_.departure({nozzle_->at, nozzle_->attitude}, kLastLift) : Way();
}

}  // namespace spinneret::nonplanar
