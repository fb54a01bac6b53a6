#include <fmt/core.h>

#include "core/slicer/planar/layers.h"
#include "core/text/numbers.h"

namespace spinneret::slicer {

std::string toSvg(const Layer& layer, const Scene& scene, const Options& options) {
    constexpr std::array kToolColours{"#2a9d8f", "#e9a23b", "#5b7fd6", "#9b6bb3"};
    const Vec3& bed = options.bed.size;
    const auto pathOf = [&](const std::vector<Line>& lines, std::string_view ending) {
        std::string path;
        for (const Line& line : lines) {
            for (const Point& point : line) {
                // Y grows down the page.
                const Vec2 place = point * (1 / kPerMm) + scene.offCentre;
                path += fmt::format("{}{} {}", &point == line.data() ? "M" : " L",
                                    text::formatDecimal(bed.x / 2 + place.x),
                                    text::formatDecimal(bed.y / 2 - place.y));
            }
            path += ending;
        }
        return path;
    };
    std::string svg = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:g}mm" height="{1:g}mm" viewBox="0 0 {0:g} {1:g}">)",
        bed.x, bed.y);
    svg += fmt::format("\n<title>z = {}</title>\n", text::formatDecimal(layer.slab.top));
    for (const auto& [tool, area] : layer.byTool) {
        svg += fmt::format("<path fill=\"{}\" d=\"{}\"/>\n", kToolColours.at(tool),
                           pathOf(area, " Z "));
    }
    if (!layer.unclosed.empty()) {
        svg += fmt::format("<path fill=\"none\" stroke=\"red\" stroke-width=\"0.2\" d=\"{}\"/>\n",
                           pathOf(layer.unclosed, " "));
    }
    return svg + "</svg>\n";
}

}  // namespace spinneret::slicer
