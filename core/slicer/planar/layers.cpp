#include "core/slicer/planar/layers.h"

#include <fmt/core.h>

#include <atomic>

#include "core/base/parallel.h"
#include "core/slicer/planar/hole_compensation.h"
#include "core/slicer/planar/raster.h"

namespace spinneret::slicer {
namespace {

constexpr double kSmallestOverlap = 0.5 * kPerSquareMm;

Polygons joinBodies(const Polygons& rings, bool& overlaps) {
    Polygons solid = solidOf(rings);
    overlaps = overlaps || areaOf(rings) - areaOf(solid) >
                               kSmallestOverlap + kOutlineTolerance * perimeterOf(rings);
    return solid;
}

/// Takes `area` from whichever tool had it.
void giveToTool(Layer& layer, std::size_t tool, const Polygons& area) {
    for (auto& [other, owned] : layer.byTool) {
        owned = other == tool ? owned : subtract(owned, area);
    }
    layer.byTool[tool] = unite(layer.byTool[tool], area);
}

void warnOfIdleModifiers(const std::vector<Layer>& layers, std::size_t modifiers,
                         Warnings& warnings) {
    for (std::size_t index = 0; index < modifiers; ++index) {
        if (std::ranges::all_of(layers, [&](const Layer& layer) {
                return intersect(layer.outline, layer.modified[index]).empty();
            })) {
            warnings.push_back(
                fmt::format("modifiers: region {} misses the model. It must be in the model's own "
                            "coordinates, not the bed's.",
                            index + 1));
        }
    }
}

}  // namespace

std::vector<Layer> cutLayers(const Scene& scene, const Options& options, Warnings& warnings) {
    const std::vector<Slab> slabs = chooseSlabs(scene, options);
    std::map<std::size_t, std::vector<Section>> byTool;
    for (const mesh::Model& model : scene.models) {
        for (std::size_t volume = 0; volume < model.volumes.size(); ++volume) {
            cutMesh(model.volumes[volume], slabs,
                    byTool.try_emplace(options.toolOfVolume(volume), slabs.size()).first->second);
        }
    }
    std::vector<std::vector<Section>> modified;
    for (const mesh::Model& shape : scene.modifiers) {
        modified.emplace_back(slabs.size());
        for (const mesh::Mesh& volume : shape.volumes) {
            cutMesh(volume, slabs, modified.back());
        }
    }

    std::vector<Layer> layers(slabs.size());
    std::atomic<std::size_t> overlapping = 0;
    forEachInParallel(layers.size(), [&](std::size_t index) {
        Layer& layer = layers[index];
        layer.slab = slabs[index];
        bool overlaps = false;
        for (auto& [tool, sections] : byTool) {
            const Section section = std::move(sections[index]);
            Polygons solid = options.engine == Engine::Raster
                                 ? tracePixels(section.rings, options.length("pixelSize"))
                                 : joinBodies(section.rings, overlaps);
            compensateHoles(solid, options, tool, layer.slab.height());
            giveToTool(layer, tool, solid);
            append(layer.outline, solid);
            append(layer.unclosed, section.unclosed);
        }
        if (byTool.size() > 1) {
            layer.outline = joinBodies(layer.outline, overlaps);
        }
        overlapping += overlaps ? 1 : 0;
        for (std::size_t modifier = 0; modifier < modified.size(); ++modifier) {
            layer.modified.push_back(unite(modified[modifier][index].rings));
            if (const auto tool = options.modifiers[modifier].tool) {
                giveToTool(layer, *tool, intersect(layer.outline, layer.modified.back()));
            }
        }
        std::erase_if(layer.byTool, [](const auto& owned) { return owned.second.empty(); });
    });

    while (!layers.empty() && layers.back().outline.empty()) {
        layers.pop_back();
    }
    if (layers.empty()) {
        throw InputError(
            fmt::format("{} encloses nothing. It is a mere surface, with no thickness.",
                        scene.models.front().name));
    }
    if (overlapping > 0 && options.settings.flag("report_faults")) {
        warnings.push_back(fmt::format(
            "The model has overlapping bodies on {} layers. They are joined.", overlapping.load()));
    }
    warnOfIdleModifiers(layers, modified.size(), warnings);
    return layers;
}

}  // namespace spinneret::slicer
