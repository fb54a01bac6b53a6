#include "core/generators/vase/body.h"

namespace spinneret::vase {
namespace {

using toolpath::Extrusion;
using toolpath::ExtrusionRole;
using toolpath::Path;

/// A slower nozzle would melt the wall that it rests on, in mm/min.
constexpr double kSlowestSpeed = 60;
/// Past a slope of 60°, a wider bead would only hang over.
constexpr double kMostWidening = 2;
/// Each change is a line of G-code, so a blend goes in steps.
constexpr double kBlendSteps = 16;

/// Spreads each change of fan and speed over the turn that follows it.
class Blend {
public:
    void apply(Extrusion& extrusion, double turn) {
        const HeightStep wanted{turn, extrusion.fan, extrusion.mmPerMinute};
        if (!to_ || to_->fan != wanted.fan || to_->mmPerMinute != wanted.mmPerMinute) {
            from_ = to_ ? now_ : wanted;
            to_ = wanted;
            since_ = turn;
        }
        const double share = std::min(std::floor((turn - since_) * kBlendSteps) / kBlendSteps, 1.0);
        now_.fan = static_cast<int>(std::lround(std::lerp(from_.fan, wanted.fan, share)));
        now_.mmPerMinute = std::lerp(from_.mmPerMinute, wanted.mmPerMinute, share);
        extrusion.fan = now_.fan;
        extrusion.mmPerMinute = now_.mmPerMinute;
    }

private:
    HeightStep from_;
    HeightStep now_;
    std::optional<HeightStep> to_;
    double since_ = 0;
};

double widthOver(const ProfilePoint& below, const ProfilePoint& here, const Options& options) {
    const double width = options.widthAt(here.z);
    if (!options.trueThickness || here.z <= below.z) {
        return width;
    }
    return width * std::min(std::hypot(1.0, (here.radius - below.radius) / (here.z - below.z)),
                            kMostWidening);
}

/// Slows a lap, or a part of one, so that a turn takes at least `minTurnTime`.
void slowDown(const Body& body, Path& lap) {
    double length = 0;
    Vec3 from = lap.start;
    for (const Extrusion& extrusion : lap.extrusions) {
        length += distance(std::exchange(from, extrusion.to), extrusion.to);
    }
    const double share =
        static_cast<double>(lap.extrusions.size()) / static_cast<double>(body.sectionPoints.size());
    const double seconds = body.options.minTurnTime * share / body.options.shells;
    for (Extrusion& extrusion : lap.extrusions) {
        extrusion.mmPerMinute = std::min(
            extrusion.mmPerMinute, std::max(std::floor(length / seconds * 60), kSlowestSpeed));
    }
}

}  // namespace

/// With several shells, one turn of the spiral is one lap of each, from the inside out. Z rises
/// through all of them, so the nozzle is always the highest thing on the part.
void traceWall(const Body& body, toolpath::PathSink& sink) {
    const Options& options = body.options;
    const double start = body.flatLayers() - 1;
    const double turns = body.spiral.turns() - start;
    if (turns <= 0) {
        return;
    }
    const std::size_t sectionPoints = body.sectionPoints.size();
    const double extrusionsPerTurn = static_cast<double>(sectionPoints) * options.shells;
    // One more turn, on the level, fills the wedge under the rim.
    const auto extrusionCount =
        static_cast<std::size_t>(std::ceil((turns + 1) * extrusionsPerTurn - 1e-3));
    Spiral::Cursor here(body.spiral);
    Spiral::Cursor under(body.climb());
    const ProfilePoint first = here.at(start);
    ProfilePoint from = first;
    double riseAtFrom = 0;
    Blend blend;
    Path lap;
    const auto finishLap = [&] {
        if (options.minTurnTime > 0) {
            slowDown(body, lap);
        }
        sink.add(lap);
        lap.extrusions.clear();
    };
    for (std::size_t index = 0; index < extrusionCount; ++index) {
        const int lapNumber = static_cast<int>(index / sectionPoints);
        const int shell = options.shells - 1 - lapNumber % options.shells;
        const double turn = static_cast<double>(index + 1) / extrusionsPerTurn;
        const ProfilePoint to = here.at(start + turn);
        ProfilePoint below = under.at(start + turn + body.twistAt(to.z) - 1);
        below = below.z < first.z ? first : below;
        const double riseAtTo = to.z - below.z;
        const double middle = turn - 0.5 / extrusionsPerTurn;
        const bool ramps = middle < 1 || middle > turns;
        const double height = std::max((riseAtFrom + riseAtTo) / 2, ramps ? 0 : kThinnestExtrusion);

        const double width = widthOver(below, to, options);
        const double inset = shell * toolpath::extrusionPitch(width, options.layerHeight);
        const bool hasRoom =
            std::min(from.radius, to.radius) >= inset * body.cornerFactor() + options.fluteDepth;
        if (index % sectionPoints == 0 || !hasRoom) {
            finishLap();
        }
        if (hasRoom && lap.extrusions.empty()) {
            lap.role = shell == 0 ? ExtrusionRole::ExternalPerimeter : ExtrusionRole::Perimeter;
            lap.layer = body.flatLayers() + lapNumber / options.shells;
            lap.start = body.place(index, from, inset);
        }
        if (hasRoom) {
            Extrusion& extrusion = lap.extrusions.emplace_back(
                body.extrusion(body.place(index + 1, to, inset), height));
            extrusion.width = width;
            if (options.blendSteps) {
                blend.apply(extrusion, turn);
            }
        }
        from = to;
        riseAtFrom = riseAtTo;
    }
    finishLap();
}

}  // namespace spinneret::vase
