#include "core/resin/report.h"

#include <fmt/format.h>

#include "core/resin/png.h"
#include "core/text/numbers.h"

namespace spinneret::resin {
namespace {

using text::formatDecimal;

/// The smallest of 1, 2, 5, 10 and so on that divides `range` into at most eight.
double tickStepFor(double range) {
    const double power = std::pow(10, std::floor(std::log10(range / 8)));
    for (const double factor : {1, 2, 5}) {
        if (range <= 8 * factor * power) {
            return factor * power;
        }
    }
    return 10 * power;
}

Palette makeHeatPalette() {
    constexpr std::array<Vec3, 4> kStops{
        {{45, 55, 140}, {30, 140, 160}, {95, 195, 100}, {250, 225, 40}}};
    Palette palette{};
    for (std::size_t index = 0; index < palette.size(); ++index) {
        const double place = static_cast<double>(index) / 256 * (kStops.size() - 1);
        const auto stop = static_cast<std::size_t>(place);
        const Vec3 colour =
            between(kStops.at(stop), kStops.at(stop + 1), place - std::floor(place));
        palette.at(index) = {static_cast<std::uint8_t>(colour.x),
                             static_cast<std::uint8_t>(colour.y),
                             static_cast<std::uint8_t>(colour.z)};
    }
    return palette;
}

/// With a decimal point even if it is whole, so that every reader takes it for the same type.
std::string asReal(double value) {
    const std::string digits = fmt::to_string(value);
    return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

}  // namespace

double volumeOf(const Cup& cup, const Job& job) {
    return static_cast<double>(cup.voxels) * job.panelWidth / job.width * job.panelHeight /
           job.height * job.layerHeight;
}

std::string toCsv(const LightOffDelays& delays, const Job& job) {
    std::string csv = "layer,z,resistance,rest\n";
    for (std::size_t layer = 0; layer < delays.seconds.size(); ++layer) {
        csv += fmt::format("{},{},{},{}\n", layer, formatDecimal(job.layers[layer].z, 4),
                           delays.resistances[layer], formatDecimal(delays.seconds[layer]));
    }
    return csv;
}

std::string toJson(const LightOffDelays& delays, const Job& job) {
    std::vector<std::string> layers;
    for (std::size_t layer = 0; layer < delays.seconds.size(); ++layer) {
        layers.push_back(fmt::format(R"({{"resistance":{},"rest":{}}})", delays.resistances[layer],
                                     asReal(delays.seconds[layer])));
    }
    std::vector<std::string> cups;
    cups.reserve(delays.cups.size());
    for (const Cup& cup : delays.cups) {
        cups.push_back(fmt::format(
            R"({{"firstLayer":{},"lastLayer":{},"x":{},"y":{},"cubicMm":{}}})", cup.firstLayer,
            cup.lastLayer, cup.x, cup.y, formatDecimal(volumeOf(cup, job), 4)));
    }
    return fmt::format(
        R"({{"layers":[{}],"cups":[{}],"cupCount":{},"restSeconds":{},"savedSeconds":{},)"
        R"("format":"{}","width":{},"height":{},"layerHeight":{}}})"
        "\n",
        fmt::join(layers, ","), fmt::join(cups, ","), delays.cupCount,
        formatDecimal(delays.total()), formatDecimal(delays.saved()), job.format, job.width,
        job.height, formatDecimal(job.layerHeight, 4));
}

std::string plotAsSvg(const LightOffDelays& delays) {
    constexpr Box kPlot{{56, 16}, {784, 312}};
    const auto layers = static_cast<double>(delays.seconds.size());
    const double top = std::max(delays.longest, 0.1);
    const auto xOf = [&](double layer) {
        return formatDecimal(std::lerp(kPlot.min.x, kPlot.max.x, layer / layers), 2);
    };
    const auto yOf = [&](double seconds) {
        return formatDecimal(std::lerp(kPlot.max.y, kPlot.min.y, seconds / top), 2);
    };
    std::string svg =
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 360" font-family="sans-serif" )"
        R"(font-size="13" text-anchor="middle"><rect width="800" height="360" fill="white"/>)";
    for (const Cup& cup : delays.cups) {
        svg += fmt::format(R"(<path d="M{} 16H{}V312H{}z" fill="#fbe3c0"/>)",
                           xOf(static_cast<double>(cup.firstLayer)),
                           xOf(static_cast<double>(cup.lastLayer + 1)),
                           xOf(static_cast<double>(cup.firstLayer)));
    }
    for (int tick = 0; tick * tickStepFor(top) <= top * 1.001; ++tick) {
        svg += fmt::format(
            R"(<path d="M56 {0}H784" stroke="#ddd"/><text x="30" y="{0}" dy="4">{1} s</text>)",
            yOf(tick * tickStepFor(top)), formatDecimal(tick * tickStepFor(top)));
    }
    const double step = std::max(tickStepFor(layers), 1.0);
    for (int tick = 0; tick * step < layers; ++tick) {
        svg += fmt::format(R"(<text x="{}" y="330">{}</text>)", xOf(tick * step),
                           formatDecimal(tick * step));
    }
    svg += fmt::format(R"(<text x="420" y="352">Rest before each layer{}</text>)"
                       R"(<path fill="none" stroke="#1b7f8c" stroke-width="2" d="M{} {})",
                       delays.cups.empty() ? "" : ". Shaded layers have a sealed cup", xOf(0),
                       yOf(delays.seconds.front()));
    for (std::size_t layer = 0; layer < delays.seconds.size(); ++layer) {
        svg +=
            fmt::format("V{}H{}", yOf(delays.seconds[layer]), xOf(static_cast<double>(layer + 1)));
    }
    return svg + "\"/></svg>\n";
}

std::string drawHeat(const Heat& heat) {
    static const Palette palette = makeHeatPalette();
    const double scale = 255.0 / std::max(std::ranges::max(heat.cells), 1U);
    const auto draw = [&](const RowSink& rows) {
        std::vector<std::uint8_t> row(heat.width);
        for (std::uint32_t y = 0; y < heat.height; ++y) {
            std::ranges::transform(
                std::span(heat.cells).subspan(std::size_t{y} * heat.width, heat.width), row.begin(),
                [&](std::uint32_t cell) {
                    return static_cast<std::uint8_t>(cell * scale + 0.999);
                });
            rows(y, row);
        }
    };
    return writePng(heat.width, heat.height, draw, &palette);
}

}  // namespace spinneret::resin
