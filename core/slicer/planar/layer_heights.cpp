#include "core/slicer/planar/layer_heights.h"

#include <fmt/core.h>

#include <map>

namespace spinneret::slicer {
namespace {

/// The resolution of a profile of slopes, in mm.
constexpr double kSlopeStep = 0.02;
/// A level face of at least this many mm² gets a layer's top at just its height.
constexpr double kSmallestLedge = 1;

/// Adaptive layers are as tall as they can be while no stair step stands further than
/// `cusp_height` from the surface.
class Slopes {
public:
    Slopes(const Scene& scene, const Options& options)
        : least_(options.settings.number("minLayer")),
          most_(options.settings.number("maxLayer")),
          cusp_(options.settings.number("cusp_height")),
          tallest_(stepAt(scene.bounds.max.z + most_) + 1, most_) {
        for (const mesh::Model& model : scene.models) {
            for (const mesh::Mesh& volume : model.volumes) {
                for (const mesh::Triangle& triangle : volume.triangles) {
                    add(volume, triangle);
                }
            }
        }
        std::erase_if(ledges_, [](const auto& ledge) { return ledge.second < kSmallestLedge; });
        ledges_.try_emplace(scene.bounds.max.z);
    }

    double heightFrom(double bottom) const {
        double height = most_;
        for (std::size_t step = stepAt(bottom);
             step < std::min(stepAt(bottom + height), tallest_.size()); ++step) {
            height = std::min(
                height, std::max({tallest_[step], static_cast<double>(step) * kSlopeStep - bottom,
                                  least_}));
        }
        if (const auto ledge = ledges_.lower_bound(bottom + least_ - 1e-6);
            ledge != ledges_.end()) {
            const double room = ledge->first - bottom;
            const double layers =
                std::min(std::ceil(room / height - 1e-6), std::floor(room / least_ + 1e-6));
            height = layers <= 4 ? std::min(room / std::max(layers, 1.0), most_) : height;
        }
        return height;
    }

private:
    static std::size_t stepAt(double z) {
        return static_cast<std::size_t>(z / kSlopeStep);
    }

    void add(const mesh::Mesh& volume, const mesh::Triangle& triangle) {
        const auto [low, high] =
            std::minmax({volume.vertices[triangle[0]].z, volume.vertices[triangle[1]].z,
                         volume.vertices[triangle[2]].z});
        const Vec3 normal = volume.normalOf(triangle);
        if (low == high) {
            ledges_[low] += std::abs(normal.z) / 2;
        } else if (const double reach = cusp_ * distance({}, normal);
                   reach < most_ * std::abs(normal.z)) {
            for (std::size_t step = stepAt(low); step <= stepAt(high); ++step) {
                tallest_[step] = std::min(tallest_[step], reach / std::abs(normal.z));
            }
        }
    }

    double least_;
    double most_;
    double cusp_;
    std::vector<double> tallest_;
    /// The area at each height.
    std::map<double, double> ledges_;
};

}  // namespace

std::vector<Slab> chooseSlabs(const Scene& scene, const Options& options) {
    std::optional<Slopes> slopes;
    if (options.settings.flag("adaptive_layers")) {
        slopes.emplace(scene, options);
    }
    std::vector<Slab> slabs;
    double exactTop = options.firstLayerHeight;
    for (double bottom = 0;;) {
        const Slab slab{bottom, std::round(exactTop * kPerMm) / kPerMm};
        if ((slab.bottom + slab.top) / 2 + 1e-6 >= scene.bounds.max.z) {
            break;
        }
        slabs.push_back(slab);
        bottom = slab.top;
        exactTop = slopes ? bottom + slopes->heightFrom(bottom) : exactTop + options.layerHeight;
    }
    if (slabs.empty()) {
        throw InputError(fmt::format("{} is {:g} mm tall, which is less than half of a layer.",
                                     scene.models.front().name, scene.bounds.max.z));
    }
    return slabs;
}

}  // namespace spinneret::slicer
