#include "core/slicer/nonplanar/geometries.h"
#include "core/slicer/nonplanar/place.h"

namespace spinneret::nonplanar {
namespace {

/// The two sheets of a blend never come closer than this, in mm, so that its map has an inverse.
constexpr double kNarrowestGap = 0.01;

class Surfaces : public Geometry {
public:
    explicit Surfaces(Sheet sheet) : sheet_(std::move(sheet)) {
        traits_.grain = sheet_.grain;
        traits_.anchor = sheet_.isPlaced ? std::optional(0.0) : std::nullopt;
    }

    Vec3 forward(const Vec3& point) const override {
        return {point.x, point.y, point.z - sheet_.heightAt(point.x, point.y)};
    }

    Vec3 inverse(const Vec3& flat) const override {
        return {flat.x, flat.y, flat.z + sheet_.heightAt(flat.x, flat.y)};
    }

private:
    Sheet sheet_;
};

/// Level 0 is the first sheet, and `span` the last. Beyond them, layers are parallel to them.
class Blend : public Geometry {
public:
    Blend(Sheet first, Sheet last, double span)
        : first_(std::move(first)), last_(std::move(last)), span_(span) {
        traits_.grain = std::min(first_.grain, last_.grain);
        traits_.anchor = 0;
        traits_.changesShape = true;
    }

    Vec3 forward(const Vec3& point) const override {
        const auto [bottom, gap] = boundsAt(point);
        const double within = std::clamp(point.z - bottom, 0.0, gap);
        return {point.x, point.y, point.z - bottom - within + within / gap * span_};
    }

    Vec3 inverse(const Vec3& flat) const override {
        const auto [bottom, gap] = boundsAt(flat);
        const double within = std::clamp(flat.z, 0.0, span_);
        return {flat.x, flat.y, bottom + flat.z - within + within / span_ * gap};
    }

private:
    std::pair<double, double> boundsAt(const Vec3& point) const {
        const double bottom = first_.heightAt(point.x, point.y);
        return {bottom, std::max(last_.heightAt(point.x, point.y) - bottom, kNarrowestGap)};
    }

    Sheet first_;
    Sheet last_;
    double span_;
};

/// The lowest and the highest place of `height` over the box.
std::pair<Vec3, Vec3> extremesOf(const Sheet::Heights& height, const Box& space) {
    constexpr int kSteps = 100;
    std::vector<Vec3> samples;
    for (int row = 0; row <= kSteps; ++row) {
        for (int column = 0; column <= kSteps; ++column) {
            const double x = std::lerp(space.min.x, space.max.x, 1.0 * column / kSteps);
            const double y = std::lerp(space.min.y, space.max.y, 1.0 * row / kSteps);
            samples.push_back({x, y, height(x, y)});
        }
    }
    const auto [lowest, highest] = std::ranges::minmax(samples, {}, &Vec3::z);
    return {lowest, highest};
}

void raise(Sheet& sheet, double by) {
    if (!sheet.isPlaced) {
        sheet.heightAt = [own = std::move(sheet.heightAt), by](double x, double y) {
            return own(x, y) + by;
        };
    }
}

}  // namespace

std::unique_ptr<Geometry> makeSurfaces(Sheet sheet) {
    return std::make_unique<Surfaces>(std::move(sheet));
}

std::unique_ptr<Geometry> makeBlend(Sheet first, Sheet last, const Box& space, double layerHeight) {
    raise(first, space.min.z - extremesOf(first.heightAt, space).first.z);
    raise(last, space.max.z - extremesOf(last.heightAt, space).second.z);
    const auto [narrowest, widest] = extremesOf(
        [&](double x, double y) { return last.heightAt(x, y) - first.heightAt(x, y); }, space);
    if (narrowest.z < -kNarrowestGap || widest.z < layerHeight) {
        const Vec3 place{narrowest.x, narrowest.y, first.heightAt(narrowest.x, narrowest.y)};
        throw PlacedError("surfaceEnd does not lie above surface, so the layers would fold", place,
                          "Make one of them flatter.");
    }
    const double layers = std::round((narrowest.z + widest.z) / 2 / layerHeight);
    return std::make_unique<Blend>(std::move(first), std::move(last),
                                   std::max(layers, 1.0) * layerHeight);
}

}  // namespace spinneret::nonplanar
