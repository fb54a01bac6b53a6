#include "core/render/job_image.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/gcode/job_reader.h"
#include "core/render/canvas.h"

namespace spinneret::render {
namespace {

// In the order of gcode::FeatureType.
constexpr std::array<Colour, gcode::kRoles> kRoleColours{{
    {0.20, 0.68, 0.72},
    {0.98, 0.56, 0.20},
    {0.99, 0.80, 0.30},
    {0.80, 0.30, 0.26},
    {0.93, 0.42, 0.30},
    {0.36, 0.56, 0.86},
    {0.45, 0.75, 0.42},
    {0.20, 0.62, 0.56},
    {0.66, 0.60, 0.80},
}};
constexpr auto kNozzlePaint = static_cast<std::uint8_t>(gcode::kRoles);
constexpr Colour kNozzleColour{0.55, 0.60, 0.68};
constexpr Colour kBedColour{0.50, 0.53, 0.58};

/// The share of the picture that the part's box may take.
constexpr double kFill = 0.94;
/// A bead is a little wider than its nozzle.
constexpr double kRadiusPerNozzle = 0.57;
/// In samples. A thinner bead would fall between them.
constexpr double kThinnestRadius = 0.8;
/// Smaller pictures are drawn with two samples each way to a pixel.
constexpr std::uint32_t kLargestSmoothedSide = 1400;
constexpr std::size_t kExtrusionsAtOnce = 65'536;

Vec3 turned(const Vec3& point, const Vec3& degrees) {
    const auto turn = [](double& a, double& b, double angle) {
        const double radians = angle / 360 * kFullTurn;
        const double oldA = a;
        a = oldA * std::cos(radians) - b * std::sin(radians);
        b = oldA * std::sin(radians) + b * std::cos(radians);
    };
    Vec3 result = point;
    turn(result.x, result.y, degrees.z);
    turn(result.z, result.x, degrees.y);
    turn(result.y, result.z, degrees.x);
    return {result.x, -result.z, -result.y};
}

/// A parallel projection from mm to the canvas, which fits a box into it.
class Camera {
public:
    Camera(const Box& box, const View& view, int samples)
        : centre_((box.min + box.max) * 0.5),
          middle_{(view.width * static_cast<double>(samples) - 1) / 2,
                  (view.height * static_cast<double>(samples) - 1) / 2, 0},
          axes_{turned({1, 0, 0}, view.rotation), turned({0, 1, 0}, view.rotation),
                turned({0, 0, 1}, view.rotation)} {
        const Vec3 size = box.max - box.min + Vec3{1, 1, 1};
        const auto extent = [&](double Vec3::*way) {
            return std::abs(axes_[0].*way) * size.x + std::abs(axes_[1].*way) * size.y +
                   std::abs(axes_[2].*way) * size.z;
        };
        scale_ = kFill * samples / view.distance *
                 std::min(view.width / extent(&Vec3::x), view.height / extent(&Vec3::y));
    }

    /// Samples to the mm.
    double scale() const {
        return scale_;
    }

    Vec3 project(const Vec3& point) const {
        const Vec3 offset = (point - centre_) * scale_;
        return middle_ + axes_[0] * offset.x + axes_[1] * offset.y + axes_[2] * offset.z;
    }

    /// The point at the height `z` that a sample shows. Nothing if that plane is seen edge on.
    std::optional<Vec3> pointAtHeight(double x, double y, double z) const {
        const Vec3& up = axes_[2];
        if (std::abs(up.z) < 0.01) {
            return std::nullopt;
        }
        Vec3 seen = (Vec3{x, y, 0} - middle_) * (1 / scale_);
        seen.z = (z - centre_.z - dot(seen, up)) / up.z;
        return centre_ + Vec3{dot(seen, axes_[0]), dot(seen, axes_[1]), dot(seen, up)};
    }

private:
    Vec3 centre_;
    Vec3 middle_;
    std::array<Vec3, 3> axes_;
    double scale_ = 1;
};

/// The purge line is left out of the frame, or the part would be a speck beside it.
Box frameOf(const analysis::Analysis& analysis, const View& view) {
    Box box = analysis.part.box.empty() ? analysis.purge.box : analysis.part.box;
    if (box.empty()) {
        return {{0, 0, 0}, {4 * view.gridMm, 4 * view.gridMm, 0}};
    }
    if (analysis.head && analysis.head->belt) {
        const Box onMachine = std::exchange(box, {});
        for (const double y : {onMachine.min.y, onMachine.max.y}) {
            box.include(analysis.head->fromMachine({onMachine.min.x, y, onMachine.min.z}));
            box.include(analysis.head->fromMachine({onMachine.max.x, y, onMachine.max.z}));
        }
    }
    box.min.z = view.autolevel ? analysis.printedBox().min.z : std::min(box.min.z, 0.0);
    return box;
}

class Painter {
public:
    Painter(const analysis::Analysis& analysis, const View& view)
        : analysis_(analysis),
          view_(view),
          samples_(std::max(view.width, view.height) <= kLargestSmoothedSide ? 2 : 1),
          frame_(frameOf(analysis, view)),
          camera_(frame_, view, samples_),
          canvas_(static_cast<int>(view.width) * samples_,
                  static_cast<int>(view.height) * samples_) {}

    void drawPrint(ByteSource& gcode) {
        const double lastSecond = view_.complete * analysis_.seconds;
        gcode::JobReader reader(gcode, gcode::startUnder(analysis_.extruderRule));
        while (const gcode::JobLine* line = reader.next()) {
            if (view_.complete < 1 &&
                analysis_.forecast.timeline.secondsAt(line->number) >= lastSecond) {
                drawNozzle(reader);
                break;
            }
            if (const gcode::Move* move = line->extrusion()) {
                const double radius = std::max(radiusOf(*move) * camera_.scale(), kThinnestRadius);
                Vec3 from = camera_.project(reader.head().fromMachine(move->from));
                move->forEachPiece([&](const Vec3& end) {
                    const Vec3 to = camera_.project(reader.head().fromMachine(end));
                    addExtrusion({from, to, radius, reader.labels().role});
                    from = to;
                });
            }
        }
        drawExtrusions();
    }

    Image develop() const {
        Image image{view_.width, view_.height};
        image.pixels.reserve(4 * std::size_t{view_.width} * view_.height);
        for (int y = 0; y < static_cast<int>(view_.height) * samples_; y += samples_) {
            for (int x = 0; x < static_cast<int>(view_.width) * samples_; x += samples_) {
                for (const double channel : pixelAt(x, y)) {
                    image.pixels.push_back(
                        static_cast<std::uint8_t>(std::lrint(255 * std::clamp(channel, 0.0, 1.0))));
                }
            }
        }
        return image;
    }

private:
    struct Extrusion {
        Vec3 from;
        Vec3 to;
        double radius = 0;
        gcode::FeatureType role = gcode::FeatureType::Other;
    };

    /// Only for a job whose layers are not level, to show how the head stands.
    void drawNozzle(const gcode::JobReader& reader) {
        constexpr int kRings = 60;
        const Vec3 axis = reader.nozzleAxis();
        if (!reader.statedHead() && axis.z == 1) {
            return;
        }
        const Vec3 tip = reader.head().fromMachine(reader.state().machinePosition());
        const double length = distance(frame_.min, frame_.max) / 7;
        for (int ring = 1; ring <= kRings; ++ring) {
            const double along = length * ring / kRings;
            const Vec3 middle = camera_.project(tip + axis * along);
            canvas_.drawExtrusion(middle, middle,
                                  std::max(along / 5 * camera_.scale(), kThinnestRadius),
                                  kNozzlePaint);
        }
    }

    void addExtrusion(const Extrusion& extrusion) {
        extrusions_.push_back(extrusion);
        if (extrusions_.size() == kExtrusionsAtOnce) {
            drawExtrusions();
        }
    }

    /// The last first, because later layers hide earlier ones.
    void drawExtrusions() {
        for (; !extrusions_.empty(); extrusions_.pop_back()) {
            const Extrusion& extrusion = extrusions_.back();
            canvas_.drawExtrusion(extrusion.to, extrusion.from, extrusion.radius,
                                  static_cast<std::uint8_t>(extrusion.role));
        }
    }

    double radiusOf(const gcode::Move& move) const {
        const double stated = std::clamp(analysis_.metadata.nozzle.value_or(0), 0.0, 5.0);
        if (view_.nozzle || stated > 0) {
            return kRadiusPerNozzle * view_.nozzle.value_or(stated);
        }
        // A usual bead of 1.75 mm filament is about twice as wide as it is high.
        return std::clamp(1.2 * std::sqrt(move.filament / move.length), 0.22, 0.7);
    }

    /// Red, green, blue and alpha of the pixel whose first sample is at `x`, `y`.
    std::array<double, 4> pixelAt(int x, int y) const {
        Colour sum;
        double cover = 0;
        const double share = 1.0 / (samples_ * samples_);
        for (int row = y; row < y + samples_; ++row) {
            for (int column = x; column < x + samples_; ++column) {
                if (canvas_.depthAt(column, row) != Canvas::kNothing) {
                    sum = sum + shade(column, row) * share;
                    cover += share;
                }
            }
        }
        if (view_.grid && cover < 1) {
            const double bed = bedCover(x, y) * (1 - cover);
            sum = sum + kBedColour * bed;
            cover += bed;
        }
        const Colour colour = cover > 0 ? sum * (1 / cover) : Colour{};
        return {colour.x, colour.y, colour.z, cover};
    }

    Colour shade(int x, int y) const {
        const Canvas::Surface surface = canvas_.surfaceAt(x, y);
        const double light = surface.light / 255.0;
        const double brightness = (0.25 + 0.85 * light * light) * openness(x, y);
        if (surface.paint == kNozzlePaint) {
            return kNozzleColour * brightness;
        }
        return view_.colour.value_or(kRoleColours.at(surface.paint)) * brightness;
    }

    /// Lower in a hollow, which is where the plastic on both sides is nearer to the eye.
    double openness(int x, int y) const {
        const int reach =
            std::max(static_cast<int>(std::min(view_.width, view_.height)) * samples_ / 80, 1);
        const double depth = canvas_.depthAt(x, y);
        double hollow = 0;
        for (const auto& [across, down] : {std::pair{reach, 0}, {0, reach}}) {
            const double around = double{canvas_.depthAt(x + across, y + down)} +
                                  canvas_.depthAt(x - across, y - down);
            hollow += std::clamp((around / 2 - depth) / (3 * reach), 0.0, 1.0);
        }
        return 1 - 0.2 * hollow;
    }

    /// How opaque the bed is: its lines more than its squares, and less toward the picture's rim.
    double bedCover(int x, int y) const {
        const auto point = camera_.pointAtHeight(x, y, frame_.min.z);
        if (!point) {
            return 0;
        }
        const Vec3 half = (frame_.max - frame_.min) * 0.5;
        const Vec3 offset = *point - (frame_.min + half);
        const double reach =
            1.25 * std::sqrt(half.x * half.x + half.y * half.y) + 0.25 * half.z + 2;
        const double fade = 3 * (1 - std::sqrt(offset.x * offset.x + offset.y * offset.y) / reach);
        if (fade <= 0) {
            return 0;
        }
        const Vec3 right = *camera_.pointAtHeight(x + samples_, y, frame_.min.z) - *point;
        const Vec3 down = *camera_.pointAtHeight(x, y + samples_, frame_.min.z) - *point;
        double line = 0;
        for (const auto way : {&Vec3::x, &Vec3::y}) {
            const double mmPerPixel = std::sqrt(right.*way * right.*way + down.*way * down.*way);
            const double off = std::abs(std::remainder((*point).*way, view_.gridMm));
            line = std::max(line, 1 - off / mmPerPixel);
        }
        return std::min(fade, 1.0) * (0.14 + 0.6 * line);
    }

    const analysis::Analysis& analysis_;
    const View& view_;
    int samples_;
    Box frame_;
    Camera camera_;
    Canvas canvas_;
    std::vector<Extrusion> extrusions_;
};

}  // namespace

Image drawJob(ByteSource& gcode, const analysis::Analysis& analysis, const View& view) {
    Painter painter(analysis, view);
    painter.drawPrint(gcode);
    return painter.develop();
}

}  // namespace spinneret::render
