#include "core/gcode/layers.h"

#include <utility>

namespace spinneret::gcode {
namespace {

/// Without markers, plastic this much above the last layer starts a new one.
constexpr double kThinnestLayer = 0.04;
constexpr std::uint64_t kMostLayers = 1'000'000;

}  // namespace

void LayerCounter::readComment(std::string_view line) {
    markerSeen_ = markerSeen_ || line.starts_with(";LAYER:") || line.starts_with(";LAYER_CHANGE") ||
                  line.starts_with("; CHANGE_LAYER");
}

bool LayerCounter::readPlastic(double z) {
    const bool afterMarker = std::exchange(markerSeen_, false);
    if (afterMarker && !std::exchange(marked_, true)) {
        count_ = 0;
    }
    const bool begins = marked_ ? afterMarker : count_ == 0 || z >= layerZ_ + kThinnestLayer;
    if (begins) {
        ++count_;
        layerZ_ = z;
    }
    return begins;
}

std::vector<LayerStart> findLayers(ByteSource& source) {
    LineReader reader(source);
    Interpreter interpreter;
    LayerCounter counter;
    std::vector<LayerStart> layers;
    std::string command;
    for (auto line = reader.next(); line && layers.size() < kMostLayers; line = reader.next()) {
        if (cleanLine(*line, command) != LineKind::Command) {
            counter.readComment(*line);
            continue;
        }
        const auto move = interpreter.run(Command(command)).move;
        if (move && move->laysPlastic() && counter.readPlastic(move->to.z)) {
            layers.resize(counter.count() - 1);
            layers.push_back({reader.lineNumber(), move->from.z});
        }
    }
    return layers;
}

Bookmark bookmarkBefore(ByteSource& source, std::uint64_t line) {
    LineReader reader(source);
    Interpreter interpreter;
    std::string command;
    double seconds = 0;
    while (reader.lineNumber() + 1 < line) {
        const auto text = reader.next();
        if (!text) {
            break;
        }
        if (cleanLine(*text, command) == LineKind::Command) {
            seconds += interpreter.run(Command(command)).seconds;
        }
    }
    return {reader.position(), interpreter.state(), seconds};
}

}  // namespace spinneret::gcode
