#include "core/gcode/layers.h"

#include "core/gcode/job_reader.h"

namespace spinneret::gcode {
namespace {

constexpr std::uint64_t kMostLayers = 1'000'000;

}  // namespace

std::vector<LayerStart> findLayers(ByteSource& source) {
    JobReader reader(source);
    std::vector<LayerStart> layers;
    for (const JobLine* line = reader.next(); line != nullptr && layers.size() < kMostLayers;
         line = reader.next()) {
        if (line->beginsLayer) {
            layers.resize(reader.layers().count() - 1);
            layers.push_back({line->number, line->plastic()->from.z});
        }
    }
    return layers;
}

Bookmark bookmarkBefore(ByteSource& source, std::uint64_t line) {
    JobReader reader(source);
    while (reader.position().line + 1 < line && reader.next() != nullptr) {
    }
    return {reader.position(), reader.state(), reader.labels()};
}

}  // namespace spinneret::gcode
