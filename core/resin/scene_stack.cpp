#include <fmt/core.h>

#include "core/resin/stack.h"
#include "core/slicer/planar/cut.h"

namespace spinneret::resin {
namespace {

using polygon::kPerMm;

/// With no resolution given: this many mm, but no more pixels than they have at 0.05 mm.
constexpr polygon::Vec2 kUsualPanel{128, 81};
constexpr double kUsualPixel = 0.05;
constexpr double kLeastMarginPixels = 16;

class SceneStack : public Stack {
public:
    SceneStack(const slicer::Scene& scene, const settings::Settings& rest) : Stack(Job(rest)) {
        const std::string& name = scene.models.front().name;
        const double pixel = rest.number("pixelSize");
        const Vec3 size = scene.bounds.max - scene.bounds.min;
        const auto pixelsOf = [&](const char* setting, double needed, double usual) {
            return static_cast<std::uint64_t>(rest.numberUnlessAutomatic(setting).value_or(
                std::max(std::round(usual / std::max(pixel, kUsualPixel)),
                         2 * std::ceil(needed / pixel / 2) + kLeastMarginPixels)));
        };
        job_.format = "mesh";
        job_.antiAliasing = slicer::kLinesInPixel;
        job_.setSize(name, pixelsOf("resolutionX", size.x, kUsualPanel.x),
                     pixelsOf("resolutionY", size.y, kUsualPanel.y), pixel);
        if (size.x > job_.panelWidth + 1e-6 || size.y > job_.panelHeight + 1e-6) {
            throw InputError(fmt::format(
                "{} measures {:.4g} x {:.4g} mm, and the panel only {:g} x {:g} mm. Check "
                "resolutionX, resolutionY and pixelSize.",
                name, size.x, size.y, job_.panelWidth, job_.panelHeight));
        }
        job_.cautionOfExposure();
        job_.setLayers(
            name, static_cast<std::uint64_t>(std::ceil(size.z / job_.layerHeight - 0.5 - 1e-6)));
        std::vector<slicer::Slab> slabs;
        slabs.reserve(job_.layers.size());
        for (const Job::Layer& layer : job_.layers) {
            slabs.push_back({layer.z - job_.layerHeight, layer.z});
        }
        sections_.resize(slabs.size());
        for (const mesh::Model& model : scene.models) {
            for (const mesh::Mesh& volume : model.volumes) {
                slicer::cutMesh(
                    volume, slabs, sections_,
                    {.tolerance = std::min(pixel * kPerMm / 10, slicer::kOutlineTolerance)});
            }
        }
        // A picture's rows run from the back to the front.
        turn_ = {rest.flag("mirror") ? -1.0 : 1.0, -1};
        grid_ = {polygon::Vec2{job_.panelWidth, job_.panelHeight} * (-kPerMm / 2), pixel * kPerMm,
                 job_.width, job_.height};
    }

    std::string fetch(std::size_t) override {
        return "";
    }

    void draw(std::size_t layer, std::string_view, const RowSink& rows) const override {
        slicer::drawRows(polygon::scaled(sections_[layer].rings, turn_), grid_, rows);
    }

private:
    std::vector<slicer::Section> sections_;
    polygon::Vec2 turn_;
    slicer::PixelGrid grid_;
};

}  // namespace

std::unique_ptr<Stack> drawScene(const slicer::Scene& scene, const settings::Settings& rest) {
    return std::make_unique<SceneStack>(scene, rest);
}

}  // namespace spinneret::resin
