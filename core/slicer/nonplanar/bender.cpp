#include "core/slicer/nonplanar/bender.h"

#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/toolpath/emitter.h"

namespace spinneret::nonplanar {
namespace {

using toolpath::Approach;
using toolpath::Bead;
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

Bender::Bender(const slice::Scene& scene, const slice::Options& job, const Wrist& wrist,
               Lookout& lookout, toolpath::PathSink& sink)
    : wrist_(wrist), lookout_(lookout), pilot_(scene, job, wrist, lookout), sink_(sink) {}

void Bender::addLevel(Path path) {
    const Attitude attitude = wrist_.raised({});
    path.layer = layer_ = 0;
    path.way = {{path.start, attitude}};
    for (Bead& bead : path.beads) {
        bead.attitude = attitude;
    }
    nozzle_ = {.at = path.beads.back().to, .attitude = attitude};
    sink_.add(path);
}

void Bender::beginSegment(const Segment& segment, bool sharesLayer) {
    const settings::Settings& settings = segment.options.settings;
    isFirstSegment_ = segment_ == nullptr;
    segment_ = &segment;
    curves_.emplace(segment, wrist_.head().rotationAxis != '\0');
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

void Bender::beginBand(const Vec2& scale) {
    scale_ = scale;
    flatLayer_.reset();
}

Vec3 Bender::unscaled(const Vec3& point) const {
    return {point.x / scale_.x, point.y / scale_.y, point.z};
}

void Bender::add(const Path& flat) {
    if (flat.beads.empty()) {
        return;
    }
    if (std::exchange(flatLayer_, flat.layer) != flat.layer) {
        lookout_.endLayer();
        ++layer_;
    }
    Run whole{{curves_->poseAt(unscaled(flat.start))}};
    for (const Bead& bead : flat.beads) {
        curves_->extend(whole.poses, unscaled(bead.to));
        whole.sources.resize(whole.poses.size() - 1, &bead);
    }
    Attitude last = nozzle_ ? nozzle_->attitude : Attitude{};
    for (Pose& pose : whole.poses) {
        last = pose.attitude = wrist_.aim(pose.frame.normal, last);
    }
    if (!wrist_.isLimited()) {
        lay(whole, flat, true);
        return;
    }
    bool isFirst = true;
    for (Run& run : splitAtLimit(whole)) {
        lay(run, flat, std::exchange(isFirst, false));
    }
}

std::vector<Bender::Run> Bender::splitAtLimit(const Run& whole) const {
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

void Bender::lay(Run& run, const Path& flat, bool isFirst) {
    Path path{flat.role, layer_, run.poses.front().at};
    path.tool = flat.tool;
    path.approach = isFirst ? flat.approach : Approach::Retracted;
    std::vector<Vec3> via(isFirst ? flat.via.size() : 0);
    std::transform(flat.via.begin(), flat.via.begin() + std::ssize(via), via.begin(),
                   [&](const Vec3& point) { return unscaled(point); });
    findWay(run, std::move(via), path);
    path.hazard += lookout_.watch(run.poses, path.role);
    path.beads.reserve(run.sources.size());
    for (std::size_t index = 0; index < run.sources.size(); ++index) {
        path.beads.push_back(beadOf(run.poses[index], run.poses[index + 1], *run.sources[index]));
    }
    beads_ += path.beads.size();
    if (beads_ > limits::kGeneratedMoves) {
        throw LimitError(fmt::format("The print needs more moves than the limit of {} million.",
                                     limits::kGeneratedMoves / 1'000'000));
    }
    nozzle_ = run.poses.back();
    isInSegment_ = true;
    sink_.add(path);
}

void Bender::findWay(Run& run, std::vector<Vec3> via, Path& path) {
    const Pose& start = run.poses.front();
    if (!nozzle_) {
        path.way = {{start.at, start.attitude}};
        return;
    }
    std::optional<Way> way;
    if (isInSegment_) {
        way = pilot_.alongLayer(*curves_, *nozzle_, std::move(via), start,
                                path.approach == Approach::Retracted ? hop_ : 0);
    }
    if (!way) {
        path.approach = Approach::Retracted;
        way = isInSegment_ ? pilot_.roundCentre(*curves_, *nozzle_, start) : std::nullopt;
    }
    if (!way || topOf(*way) > std::max(lookout_.highest(), start.at.z) + kHighestClimb) {
        std::optional<Vec3> obstacle;
        Way overhead =
            pilot_.overhead({nozzle_->at, nozzle_->attitude}, {start.at, start.attitude}, obstacle);
        // What is in the way at the bead's own start is the bead's to explain.
        if (!way && obstacle && !lookout_.isTouching(start)) {
            path.hazard = lookout_.reportCollision(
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

Bead Bender::beadOf(const Pose& from, const Pose& to, const Bead& flat) const {
    const Vec3 step = to.flat - from.flat;
    const Frame middle =
        curves_->geometry().frameAt(between(from.flat, to.flat, 0.5) - Vec3{0, 0, flat.height / 2});
    const double flatVolume = flat.area() * levelLength({step.x * scale_.x, step.y * scale_.y, 0});
    const double volume =
        flatVolume * flow_ *
        std::clamp(middle.volume / (scale_.x * scale_.y), flowLimits_.first, flowLimits_.second);
    const double area = volume / std::max(distance(from.at, to.at), 1e-9);

    Bead bead = flat;
    bead.to = to.at;
    bead.attitude = to.attitude;
    bead.height = std::max(flat.height * middle.thickness, toolpath::kResolution);
    bead.width = toolpath::widthForPitch(area / bead.height, bead.height);
    bead.mmPerMinute = std::min(bead.mmPerMinute, fastest_);
    // A wide bead must ask no more of the hotend than a usual one at its fastest.
    const slice::Options& options = segment_->options;
    bead.mmPerMinute =
        std::min(bead.mmPerMinute,
                 std::floor(options.tools[options.defaultTool].maxSpeed * flat.area() / area) * 60);
    if (lookout_.isOnBed(from.at) || lookout_.isOnBed(to.at)) {
        bead.mmPerMinute = std::min(bead.mmPerMinute, 60 * options.speeds.firstLayer);
        bead.fan = 0;
    }
    bead.mmPerMinute = std::max(bead.mmPerMinute, 1.0);
    return bead;
}

Way Bender::departure() const {
    return nozzle_ ? pilot_.departure({nozzle_->at, nozzle_->attitude}, kLastLift) : Way();
}

}  // namespace spinneret::nonplanar
