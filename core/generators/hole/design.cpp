#include "core/generators/hole/design.h"

#include <fmt/core.h>

#include "core/generators/hole/plate.h"
#include "core/text/numbers.h"

namespace spinneret::hole {
namespace {

using text::formatDecimal;

constexpr double kPrimingClearance = 3;
/// Between a hole and the edge of its cell, for a 0.4 mm nozzle. The gauge then fits a bed of 200.
constexpr double kGaugeWeb = 1.5;
constexpr double kSampleWeb = 5;
constexpr int kGaugeHoles = 19;

Plate gaugePlate(double tolerance, double trackWidth, double thickness) {
    const double web = std::max(kGaugeWeb, 2 * trackWidth);
    Plate plate{.thickness = thickness};
    for (int index = 0; index < kGaugeHoles; ++index) {
        const Polyhole hole = polyholeFor(1 + index * 0.5, tolerance, trackWidth);
        plate.cells.push_back({hole.diameter + 2 * web, hole});
        plate.depth = hole.diameter + 2 * std::max(web, kPrimingClearance);
    }
    return plate;
}

/// Its holes are 6 mm as drawn, to show how much the walls shrink them.
Plate squaresPlate(double thickness) {
    const Cell cell{20, {4, 6 * std::numbers::sqrt2}, std::numbers::pi / 4};
    return {std::vector(5, cell), 17, thickness};
}

Plate plateFor(const settings::Settings& settings) {
    const std::string& part = settings.choice("part");
    const double thickness = settings.number("depth");
    if (part == "squares") {
        return squaresPlate(thickness);
    }
    if (part == "gauge") {
        return gaugePlate(settings.number("tolerance"), trackWidthOf(settings), thickness);
    }
    const Polyhole hole = polyholeFor(wantedDiameterOf(settings), settings.number("tolerance"),
                                      trackWidthOf(settings));
    const double side = hole.diameter + 2 * kSampleWeb;
    return {{{side, hole}}, side, thickness};
}

/// As a model, one hole is the plug to subtract. As a print, it is a sample with the hole in it.
class Holes : public generators::Shape {
public:
    explicit Holes(const settings::Settings& settings)
        : single_(settings.choice("part") == "hole"),
          trackWidth_(trackWidthOf(settings)),
          pitch_(toolpath::extrusionPitch(trackWidth_, settings.number("layerHeight"))),
          placement_(settings, trackWidth_),
          plate_(plateFor(settings)),
          // Walls grow from both sides of a web.
          walls_(static_cast<int>(std::min(
              settings.number("walls"),
              std::floor((plate_.narrowestWeb() - trackWidth_ + pitch_) / (2 * pitch_))))) {}

    void requirePrintable() const override {
        if (walls_ < 1) {
            throw InputError(
                fmt::format("nozzleSize gives beads {} mm wide, for which the plate has no room.",
                            formatDecimal(trackWidth_, 2)));
        }
        placement_.requireRoom("plate", {plate_.width() / 2 + kPrimingClearance,
                                         plate_.depth / 2 + kPrimingClearance, plate_.thickness});
    }

    void trace(toolpath::PathSink& sink) const override {
        sink.add(placement_.rectangle(toolpath::ExtrusionRole::Skirt, 0,
                                      plate_.width() / 2 + kPrimingClearance,
                                      plate_.depth / 2 + kPrimingClearance));
        tracePlate(plate_, placement_, walls_, trackWidth_, pitch_, sink);
    }

    generators::Facts facts() const override {
        const std::string track = formatDecimal(trackWidth_, 5) + " mm";
        if (!single_) {
            return {{"Plate", fmt::format("{} x {} mm", formatDecimal(plate_.width(), 1),
                                          formatDecimal(plate_.depth, 1))},
                    {"Track width", track}};
        }
        const Polyhole& hole = plate_.cells.front().hole;
        return {{"Sides", std::to_string(hole.sides)},
                {"Across the corners", formatDecimal(hole.diameter, 4) + " mm"},
                {"Track width", track}};
    }

    std::vector<std::string_view> modelFormats() const override {
        return {"stl", "scad"};
    }

    void writeModel(std::string_view format, ByteSink& sink) const override {
        const Polyhole& hole = plate_.cells.front().hole;
        if (format == "stl") {
            mesh::writeStl(
                [&](const mesh::TriangleSink& triangles) {
                    single_ ? addPlug(triangles) : plate_.addTriangles(triangles);
                },
                sink);
        } else if (single_) {
            sink.write(fmt::format("cylinder(d = {}, h = {}, $fn = {});\n",
                                   formatDecimal(hole.diameter, 4), formatDecimal(plate_.thickness),
                                   hole.sides));
        } else {
            plate_.writeScad(sink);
        }
    }

private:
    void addPlug(const mesh::TriangleSink& sink) const {
        const Vec3 up{0, 0, plate_.thickness};
        const std::vector<Vec3> corners = plate_.cells.front().corners(0);
        for (std::size_t side = 0; side < corners.size(); ++side) {
            const Vec3& from = corners[side];
            const Vec3& to = corners[(side + 1) % corners.size()];
            sink(corners.front(), to, from);
            sink(corners.front() + up, from + up, to + up);
            mesh::addQuad(sink, from, to, to + up, from + up);
        }
    }

    bool single_;
    double trackWidth_;
    double pitch_;
    generators::PartPlacement placement_;
    Plate plate_;
    int walls_;
};

}  // namespace

std::unique_ptr<generators::Shape> designHoles(const settings::Settings& settings,
                                               const NamedBytes&, Warnings&) {
    return std::make_unique<Holes>(settings);
}

}  // namespace spinneret::hole
