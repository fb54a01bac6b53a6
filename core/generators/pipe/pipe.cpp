#include "core/generators/pipe/pipe.h"

#include <fmt/core.h>

#include "core/generators/part_placement.h"
#include "core/text/numbers.h"

namespace spinneret::pipe {
namespace {

using std::numbers::pi;
using text::formatDecimal;
using toolpath::ExtrusionRole;
using toolpath::Path;

/// A layer that is meant to lie at a height must not miss it by rounding.
constexpr double kDust = 1e-9;

/// One trace of a half pipe on one layer: its arc, and the line along which it closes.
struct Trace {
    double radius = 0;
    double y = 0;

    /// Where the two meet.
    double cornerX() const {
        return std::sqrt(radius * radius - y * y);
    }

    double sweep() const {
        return pi - 2 * std::asin(y / radius);
    }
};

class Pipe : public generators::Shape {
public:
    explicit Pipe(const settings::Settings& settings)
        : radius_(settings.number("radius")),
          traces_(static_cast<int>(settings.number("wall"))),
          length_(settings.number("length")),
          overlap_(settings.number("overlap")),
          width_(settings.number("lineWidth")),
          fitGap_(settings.number("fitGap")),
          gapEdge_(settings.number("gapEdge")),
          half_(settings.flag("half")),
          thickness_(traces_ * width_),
          primingHalf_(insideRadiusAt(0) + thickness_ + settings.number("clearance")),
          placement_(settings, width_) {}

    void requireSound() const {
        if (thickness_ + fitGap_ < 0) {
            throw InputError(fmt::format(
                "fitGap is {:g} mm, which takes more off the socket than the wall's {:g} mm.",
                fitGap_, thickness_));
        }
        if (const double joints = 2 * overlap_ + thickness_ + fitGap_; joints > length_ + kDust) {
            throw InputError(
                fmt::format("overlap is {:g} mm, so the joint is longer than the pipe: the socket, "
                            "its taper and the plug need a length of {} mm, and it is {:g} mm.",
                            overlap_, formatDecimal(joints), length_));
        }
        if (half_) {
            requireBulkhead();
        }
    }

    void requirePrintable() const override {
        placement_.requireRoom("pipe", {primingHalf_, primingHalf_, placement_.zOf(layers() - 1)});
    }

    void trace(toolpath::PathSink& sink) const override {
        sink.add(placement_.rectangle(ExtrusionRole::Skirt, 0, primingHalf_, primingHalf_));
        for (int layer = 0; layer < layers(); ++layer) {
            if (windowAt(placement_.zOf(layer)) > kDust) {
                traceWindow(sink, layer);
                continue;
            }
            for (int trace = 0; trace < traces_; ++trace) {
                sink.add(half_ ? closedHalf(layer, trace) : circle(layer, trace));
            }
        }
    }

    generators::Facts facts() const override {
        return {{"Outside diameter", formatDecimal(2 * (radius_ + thickness_)) + " mm"},
                {"Socket, inside", formatDecimal(2 * insideRadiusAt(0)) + " mm"},
                {"Length once joined", formatDecimal(length_ - overlap_) + " mm"}};
    }

private:
    int layers() const {
        return placement_.layersFor(length_);
    }

    /// The window starts this far from either end, and the bulkhead's step this far from the top.
    double jointHeight() const {
        return overlap_ + thickness_;
    }

    /// Measured on the bulkhead's inner face. The traces need a bead's width to turn round in.
    double widestWindow() const {
        return std::sqrt(radius_ * radius_ - thickness_ * thickness_) - std::max(gapEdge_, width_);
    }

    void requireBulkhead() const {
        if (radius_ <= 2 * thickness_) {
            throw InputError(
                fmt::format("radius is {:g} mm, which leaves a half pipe no inside. Its bulkhead "
                            "takes {:g} mm at the top.",
                            radius_, 2 * thickness_));
        }
        if (widestWindow() <= 0) {
            throw InputError(fmt::format(
                "gapEdge is {:g} mm, which leaves no room for the window in a radius of {:g} mm.",
                gapEdge_, radius_));
        }
        if (length_ <= 2 * jointHeight() + kDust) {
            throw InputError(
                fmt::format("length is {:g} mm, which leaves no room for the window. The joints "
                            "take {:g} mm at each end.",
                            length_, jointHeight()));
        }
    }

    double insideRadiusAt(double z) const {
        return radius_ + std::max(thickness_ + fitGap_ - std::max(z - overlap_, 0.0), 0.0);
    }

    /// Half of its width, and 0 or less where there is none.
    double windowAt(double z) const {
        return half_ ? std::min({z - jointHeight(), length_ - jointHeight() - z, widestWindow()})
                     : 0;
    }

    /// Traces count from the inside.
    Trace traceAt(int layer, int trace) const {
        const double z = placement_.zOf(layer);
        const double shift = std::clamp(z - (length_ - jointHeight()), 0.0, thickness_);
        const double fromInside = (trace + 0.5) * width_;
        return {insideRadiusAt(z) + fromInside, shift + thickness_ - fromInside};
    }

    ExtrusionRole roleOf(int trace) const {
        return trace == traces_ - 1 ? ExtrusionRole::ExternalPerimeter : ExtrusionRole::Perimeter;
    }

    Path circle(int layer, int trace) const {
        const double radius = traceAt(layer, trace).radius;
        Path path = placement_.begin(roleOf(trace), layer, radius, 0);
        placement_.arcTo(path, radius, 0, kFullTurn);
        return path;
    }

    Path closedHalf(int layer, int trace) const {
        const Trace line = traceAt(layer, trace);
        Path path = placement_.begin(roleOf(trace), layer, line.cornerX(), line.y);
        placement_.arcTo(path, -line.cornerX(), line.y, line.sweep());
        placement_.lineTo(path, line.cornerX(), line.y);
        return path;
    }

    /// From the window's edge on the side `side`, round the arc, to its other edge.
    void goRound(Path& path, const Trace& line, double edge, double side) const {
        placement_.lineTo(path, side * line.cornerX(), line.y);
        placement_.arcTo(path, -side * line.cornerX(), line.y, side * line.sweep());
        placement_.lineTo(path, -side * edge, line.y);
    }

    /// Traces pair up from the outside, so that an odd one is the innermost.
    void traceWindow(toolpath::PathSink& sink, int layer) const {
        // The plastic's edge is the window's, so the nozzle turns half a bead before it.
        const double edge = windowAt(placement_.zOf(layer)) + width_ / 2;
        if (traces_ % 2 == 1) {
            const Trace odd = traceAt(layer, 0);
            const double side = layer % 2 == 0 ? 1 : -1;
            // Alone, it goes to and fro, and so never travels across the window.
            const double from = traces_ == 1 ? side : 1;
            Path path = placement_.begin(roleOf(0), layer, from * edge, odd.y);
            goRound(path, odd, edge, from);
            sink.add(path);
        }
        for (int trace = traces_ % 2; trace < traces_; trace += 2) {
            const Trace inner = traceAt(layer, trace);
            const Trace outer = traceAt(layer, trace + 1);
            Path loop = placement_.begin(roleOf(trace + 1), layer, edge, outer.y);
            goRound(loop, outer, edge, 1);
            placement_.lineTo(loop, -edge, inner.y);
            goRound(loop, inner, edge, -1);
            placement_.lineTo(loop, edge, outer.y);
            sink.add(loop);
        }
    }

    double radius_;
    int traces_;
    double length_;
    double overlap_;
    double width_;
    double fitGap_;
    double gapEdge_;
    bool half_;
    double thickness_;
    /// Half the side of the square that the nozzle is primed on.
    double primingHalf_;
    generators::PartPlacement placement_;
};

}  // namespace

std::unique_ptr<generators::Shape> designPipe(const settings::Settings& settings, const NamedBytes&,
                                              Warnings& warnings) {
    auto pipe = std::make_unique<Pipe>(settings);
    pipe->requireSound();
    if (settings.number("lineWidth") < settings.number("nozzleSize")) {
        warnings.push_back(fmt::format(
            "lineWidth ({:g} mm) is narrower than nozzleSize ({:g} mm), so the wall will be weak.",
            settings.number("lineWidth"), settings.number("nozzleSize")));
    }
    return pipe;
}

}  // namespace spinneret::pipe
